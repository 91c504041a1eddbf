"""Previews, the Python API and the second release's calibration, on the workspace that that release published."""

import json
import tarfile
from dataclasses import fields

import duckdb
import numpy as np
import pandas as pd
import pytest

from models_py.outputs import as_frame
from models_py.projection.applying import Book, apply_portfolios
from models_py.projection.assumptions import CURRENT
from tests.support.monthly import fingerprint
from tests.support.workspaces import CASES, assert_same
from warehouse.api import LgdError, Warehouse
from warehouse.cli import main
from warehouse.config.changes import changed, parse_change
from warehouse.config.schema import Config

pytestmark = pytest.mark.long

PARTS = ["projection", "survival"]
ONLY = ["--only", ",".join(PARTS)]
AS_RELEASED = [
    "expected_credit_losses",
    "defaulted_exposures",
    "loss_projections",
    "projected_economy",
    "projection_coefficients",
    "lgd_residual_predictions",
    "lgd_model_scores",
    "long_run_lgd",
    "in_default_curves",
    "calibration_drift",
]


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    """The workspace, and what the release had published in it. tests/cases/release_2/remake made it."""
    root = tmp_path_factory.mktemp("released")
    with tarfile.open(CASES / "release_2/workspace.tar.xz") as archive:
        archive.extractall(root, filter="data")
    bank = Warehouse.open(root / "workspace")
    return bank, {mart: bank.query(f"from {mart} order by all") for mart in AS_RELEASED}


@pytest.fixture(scope="module")
def bank(released):
    return released[0].build("2014-12", PARTS)


@pytest.mark.parametrize("mart", AS_RELEASED)
def test_the_second_releases_calibration_gives_that_releases_figures(released, bank, mart):
    before = released[1][mart]
    assert_same(before, bank.query(f"select {', '.join(before)} from {mart} order by all"))


def test_a_preview_of_new_weights_publishes_nothing(bank, capsys):
    before, where = fingerprint(bank.workspace.root), ["-w", str(bank.workspace.root)]
    assert main(["preview", *where, *ONLY, "--as-of", "2014-12", "--set", "scenarios.adverse.weight=1"]) == 0
    printed = capsys.readouterr().out
    loan = bank.query("select loan_id from loan_risks where portfolio = 'term' and pd_12m < 1")["loan_id"][0]
    for command in (["report"], ["explain", loan], ["query", "from ecl_totals"]):
        assert main([*command, *where, "--preview"]) == 0
    assert fingerprint(bank.workspace.root) == before

    previewed = (
        Warehouse(bank.workspace.preview)
        .mart("expected_credit_losses")
        .merge(bank.query("select portfolio, loan_id, ecl_12m as adverse from loan_risks where scenario = 'adverse'"))
    )
    np.testing.assert_allclose(previewed["ecl_12m"], previewed["adverse"])
    change = previewed.query("portfolio == 'term'")["ecl"].sum()
    change -= bank.mart("expected_credit_losses").query("portfolio == 'term'")["ecl"].sum()
    assert bank.changes().query("portfolio == 'term'")["change"].sum() == pytest.approx(change)
    assert change > 0
    assert str(round(change, 2)) in printed


def test_a_loans_months_sum_to_its_lifetime_figures(bank):
    loans = bank.query(
        "from loan_risks where not is_in_default "
        "qualify dense_rank() over (partition by portfolio, segment order by loan_id) = 1"
    )
    for (portfolio, loan_id), risks in loans.groupby(["portfolio", "loan_id"]):
        totals = bank.term_structure(loan_id, portfolio).groupby("scenario")[["marginal_pd", "ecl"]].sum()
        np.testing.assert_allclose(totals, risks.set_index("scenario").sort_index()[["pd_lifetime", "ecl_lifetime"]])
    assert len(loans) == 12


def test_a_loan_that_is_scored_apart_gets_the_figures_of_its_twin_on_the_book(bank):
    root = bank.workspace.root
    months, loans = (pd.read_parquet(root / f"term/{table}_0001.parquet") for table in ("loan_months", "loans"))
    clean = months.groupby("loan_id")["days_past_due"].transform("max") == 0
    today = months[clean & (pd.to_datetime(months["month"]) == "2014-12-01") & months["closure"].isna()]
    twins = loans.merge(today[["loan_id", "balance", "interest_rate"]]).head(40)
    scores = bank.score(twins.assign(loan_id="new " + twins["loan_id"]), portfolio="term")
    booked = bank.query(
        "from loan_risks where portfolio = 'term' and list_contains(?, loan_id) order by all", list(twins["loan_id"])
    )
    figures = ["scenario", "pd_12m", "pd_lifetime", "ecl_12m", "ecl_lifetime"]
    assert_same(scores[figures], booked[figures])
    assert scores.groupby("scenario")["weight"].first().to_dict() == pytest.approx({"adverse": 0.3, "base": 0.7})


@pytest.fixture(scope="module")
def recalibrated(bank):
    """A preview that is approved, with what was published before it."""
    before = fingerprint(bank.workspace.root)
    preview = bank.preview({"margin_b": 0.02}, recalibrate=True, as_of="2014-12", only=PARTS)
    assert main(["approve", "-w", str(bank.workspace.root), "2015", "--by", "The committee", "--preview"]) == 0
    return preview, before


def test_a_recalibration_is_approved_from_a_preview_and_then_gives_its_figures(bank, recalibrated):
    preview, before = recalibrated
    assert fingerprint(bank.workspace.root) == before
    assert (bank.changes()["change"] != 0).any()
    previewed = {mart: preview.query(f"from {mart} order by all") for mart in ("loan_risks", "defaulted_exposures")}
    manifest = json.loads((bank.workspace.calibrations / "2015" / "calibration.json").read_text())
    assert manifest["settings"]["term"]["margin_b"] == 0.02
    applied = bank.preview({"calibration": "2015"}, as_of="2014-12", only=PARTS)
    for mart, rows in previewed.items():
        assert_same(rows, applied.query(f"from {mart} order by all"))


@pytest.mark.parametrize("which", ["published", "previewed"])
def test_under_a_calibration_no_constant_of_the_code_moves_a_figure(bank, recalibrated, which):
    workspace = bank.workspace if which == "published" else bank.workspace.preview

    def applied():
        with duckdb.connect(workspace.build_database, read_only=True) as connection:
            tables = {
                "int_applied_parameters": "portfolio",
                "int_projected_loans": "loan_key",
                "int_projected_defaults": "portfolio, segment, episode_id",
                "int_projection_paths": "portfolio, scenario, series, step",
                "int_own_choices": "loan_key",
                "int_own_curves": "curve_id",
                "int_monthly_states": "series, month_number",
            }
            parameters, *book, macro = (as_frame(connection.table(f"work.{t}"), order) for t, order in tables.items())
        return apply_portfolios(parameters, Book(*book), macro)

    def other(value):
        return tuple(map(other, value)) if isinstance(value, tuple) else type(value)(2 * value + 1)

    before, usual = applied(), dict(vars(CURRENT))
    try:
        vars(CURRENT).update({field.name: other(usual[field.name]) for field in fields(CURRENT)})
        after = applied()
    finally:
        vars(CURRENT).update(usual)
    for output in ("loans", "defaulted", "yearly"):
        assert_same(before[output], after[output], tolerance=0)


def test_a_workspace_is_made_from_dataframes(tmp_path):
    loans = pd.DataFrame({"loan_id": ["007", "008"], "rating": [1, 2], "maturity_date": pd.Timestamp("2040-01-01")})
    months = loans[["loan_id"]].assign(month=pd.Period("2024-12", "M"), balance=1000, days_past_due=0, interest_rate=0)
    own = pd.DataFrame({"rating": [1, 2], "pd": [0.01, 0.05], "lgd": 0.4})
    jobless = pd.Series(5.0, pd.period_range("2020-01", "2024-12", freq="M", name="date"), name="rate")
    made = Warehouse.create(
        tmp_path,
        {"tape": {"loans": loans.set_index("loan_id"), "loan_months": months, "own_estimates": own}},
        macro={"unemployment": {"file": jobless, "unit": "percent"}},
    ).build(only=["projection"])
    assert made.mart("expected_credit_losses").set_index("loan_id")["pd_12m"].to_dict() == pytest.approx(
        {"007": 0.01, "008": 0.05}
    )
    assert len(made.mart("macro_series")) == 60
    with pytest.raises(LgdError, match="Did you mean `loan_risks`"):
        made.mart("loan_risk")
    with pytest.raises(LgdError, match="Scoring needs a calibration"):
        made.score(loans)


def test_set_reaches_any_key_and_names_a_wrong_one():
    config = Config.model_validate(
        {
            "macro": {"u": "u.csv"},
            "scenarios": {"v1.2": {"values": {"u": {"2025": 1}}}},
            "settings": {"downturn_window": ["2008-01", "2009-12"], "discount": 0.05},
        }
    )
    texts = ["scenarios.v1.2.weight=0.25", "stage_2.pd_ratio=2", "settings.standard=cecl", "discount="]
    found = changed(config, dict(map(parse_change, texts)))
    assert (found.scenarios["v1.2"].weight, found.settings.stage_2.pd_ratio) == (0.25, 2)
    assert (found.settings.standard, found.settings.discount) == ("cecl", None)
    assert found.settings.downturn_window == config.settings.downturn_window
    with pytest.raises(LgdError, match="Did you mean `weight`"):
        changed(config, {"scenarios.v1.2.wieght": "1"})
