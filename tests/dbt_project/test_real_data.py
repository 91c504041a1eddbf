"""Real public files, read in place."""

import csv
import io
from datetime import date

import numpy as np
import pandas as pd
import pytest

from tests.support.agencies import freddie_row
from tests.support.workspaces import SHARED, assert_episodes_match, assert_same, built, needs_shared, tables_in
from warehouse.publishing.query import print_query

pytestmark = [needs_shared, pytest.mark.long]

DATA = SHARED / "data"
FANNIE_2007 = {"format": "fannie_mae", "files": str(DATA / "fannie_2007q3/*")}
LOSS_COLUMNS = {
    1: "loan_id",
    2: "period",
    4: "delinquency_status",
    8: "modification_flag",
    9: "zero_balance_code",
    10: "zero_balance_effective_date",
    11: "current_interest_rate",
    14: "mi_recoveries",
    15: "net_sale_proceeds",
    16: "non_mi_recoveries",
    17: "total_expenses",
    22: "actual_loss",
    27: "zero_balance_removal_upb",
    28: "delinquent_accrued_interest",
}


def real_losses():
    with (DATA / "freddie/r47_2007_losses_excerpt.csv").open() as file:
        return list(csv.DictReader(file))


def fannie_as_it_stood(folder, last):
    """The 2007 files before anything later than `last` was known: later rows go, and so do later sales."""
    folder.mkdir()
    kept = []
    for line in (DATA / "fannie_2007q3/Performance_2007Q3.txt").read_text().splitlines():
        cells = line.split("|")
        if cells[16] and pd.Timestamp(cells[16]) > last:
            cells[16:26] = [""] * 10
        if pd.Timestamp(cells[1]) <= last:
            kept.append("|".join(cells))
    (folder / "performance.txt").write_text("\n".join(kept))
    return {"format": "fannie_mae", "files": [str(folder), str(DATA / "fannie_2007q3/Acquisition_2007Q3.txt")]}


@pytest.fixture(scope="module")
def marts(tmp_path_factory):
    root = tmp_path_factory.mktemp("real")
    rows = [freddie_row(35, {n: loss[name] for n, name in LOSS_COLUMNS.items()}) for loss in real_losses()]
    (root / "losses.txt").write_text("\n".join(rows))
    portfolios = {
        "2007": FANNIE_2007,
        "2007 plain": FANNIE_2007 | {"settings": {"restructured_cure_months": 0, "impute_interest": False}},
        "2007 then": fannie_as_it_stood(root / "then", pd.Timestamp("2014-07-01")),
        "2017": {"format": "fannie_mae", "files": str(DATA / "fannie_2017q1/*"), "segment_by": "purpose"},
        "sample": {"format": "fannie_mae", "files": str(DATA / "fannie_sample/*")},
        "losses": {"format": "freddie_mac", "files": ["losses.txt", str(DATA / "freddie/origination_*")]},
        "example": {"format": "freddie_mac", "files": str(DATA / "freddie/r47_example_*")},
        "club": tables_in(DATA / "lending_club"),
    }
    return built(root, {"portfolios": portfolios, "settings": {"discount": "contract"}})


@pytest.mark.parametrize(("portfolio", "ending"), [("2007 plain", ""), ("2007", "_restructured")])
def test_fannie_2007_gives_its_expected_episodes(marts, portfolio, ending):
    expected = SHARED / f"cases/fannie_2007q3_expected_episodes{ending}.csv"
    assert_episodes_match(marts("default_episodes", portfolio=portfolio), expected)


def test_fannie_2007_publishes_curves_and_says_how_far_to_trust_them(marts):
    curves = marts("in_default_curves", portfolio="2007", segment="(all)")
    assert len(curves) == 2 * 121
    assert curves[["elbe", "lgd_in_default"]].notna().all().all()
    assert set(curves.query("method == 'eba' and 12 <= months_in_default < 120")["reliability"]) == {"thin", "assumed"}
    assert "downturn_fallback" in marts.findings("2007").index
    out = io.StringIO()
    print_query(
        marts.workspace, "select loan_id, elbe > 0 from defaulted_exposures where portfolio = '2007'", "csv", out
    )
    assert out.getvalue().splitlines()[1:] == ["100365307380,True"]


def test_as_of_hides_a_sale_that_an_earlier_row_carries(marts, tmp_path):
    config = {"portfolios": {"2007": FANNIE_2007}, "settings": {"discount": "contract"}}
    cut = built(tmp_path, config, as_of=date(2014, 7, 1))
    for mart in ("default_episodes", "episode_cash_flows", "in_default_curves", "defaulted_exposures"):
        assert_same(cut(mart, portfolio="2007"), marts(mart, portfolio="2007 then"))
    foreclosed = cut.one("default_episodes", loan_id="100160160779")  # In 2013-12, and sold in 2014-08.
    assert (foreclosed["outcome"], foreclosed["end_month"]) == ("open", pd.Timestamp("2014-07-01"))


def test_fannie_2017_has_14_defaulted_loans_and_no_invented_loss(marts):
    episodes = marts("default_episodes", portfolio="2017")
    assert episodes["loan_id"].nunique() == 14
    assert "liquidated" not in set(episodes["outcome"])
    assert set(episodes["segment"]) <= {"P", "C", "R"}


def test_fannie_sample_closes_its_foreclosure_at_the_sale(marts):
    sale = marts.one("default_episodes", portfolio="sample", outcome="liquidated")
    assert sale["end_month"] == pd.Timestamp("2014-08-01")
    assert sale["costs_and_drawings"] == pytest.approx(6034.63 + 2639.45 + 2384.96 + 4590.36 + 3637.52)


def test_the_real_freddie_mac_losses_reconcile_to_the_cent(marts):
    found = marts("loss_reconciliation", portfolio="losses")
    assert len(found) == 12
    assert list(found["computed_loss"]) == [float(loss["actual_loss"]) for loss in real_losses()]
    assert found["is_reconciled"].all()


def test_freddie_macs_own_35_column_example_has_the_old_signs(marts):
    loss = marts.one("loss_reconciliation", portfolio="example")
    assert (loss["computed_loss"], loss["reported_loss"]) == (121433.69, 121433.69)
    assert loss["closing_month"] == pd.Timestamp("2021-11-01")


def test_lending_club_as_a_register(marts):
    episodes = marts("default_episodes", portfolio="club")
    assert len(episodes) == 6431
    assert np.mean(episodes["realised_lgd"].to_numpy()) == pytest.approx(0.928859, abs=5e-7)
    for mart in ("episode_months", "recovery_curves", "long_run_lgd", "in_default_curves", "mai_search", "backtests"):
        assert len(marts(mart, portfolio="club")) > 0
