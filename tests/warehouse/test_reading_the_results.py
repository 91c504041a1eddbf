"""`lgd explain` on two months of two simulated banks. And what a rebuild leaves alone."""

import io
import re
import shutil
from datetime import date

import duckdb
import pandas as pd
import pytest

from tests.support.calibrations import configure
from tests.support.workspaces import CASES, Marts, assert_same, make_workspace, tables_in
from warehouse.build import build
from warehouse.errors import LgdError
from warehouse.explaining.steps import explain
from warehouse.simulator import Bank, write_tables
from warehouse.workspace import Workspace

pytestmark = pytest.mark.long

BANK = Bank(4000, seed=7, years=8, patterns=("write_downs", "new_ids", "collateral", "maturities"))
PARTS = ["projection"]


@pytest.fixture(scope="module")
def marts(tmp_path_factory):
    root = tmp_path_factory.mktemp("results")
    portfolios = {"bank": write_tables(BANK, root / "data", "parquet"), "worked": tables_in(CASES / "worked")}
    portfolios["bank"]["settings"] = {"grade_by": {"current_ltv": [0.7]}}
    workspace = make_workspace(root, {"portfolios": portfolios, "settings": {"projection_backtests": 0}})
    build(workspace, date(2012, 11, 1), PARTS)
    (root / "overrides.csv").write_text(
        "portfolio,segment,elbe,reason,author,expiry\nbank,business,90%,<b>Fraud</b>,Workouts,2030-01\n"
    )
    configure(workspace, lambda config: config.update(overrides="overrides.csv"))
    build(workspace, only=PARTS)
    return Marts(workspace)


def steps(marts, loan_id, portfolio=None):
    """Each step's rule and table, read back from what is printed."""
    explain(marts.workspace, loan_id, portfolio, out := io.StringIO())
    found = {}
    for title, rule, table in re.findall(r"(?m)^(\S.*)\n((?:  .*\n)+)(?:\n(.*\n-[- ]*(?:\n.+)+))?", out.getvalue()):
        spans = table and [dashes.span() for dashes in re.finditer("-+", table.splitlines()[1])]
        rows = pd.read_fwf(io.StringIO(table), colspecs=spans, skiprows=[1]) if table else None
        found[title] = " ".join(rule.split()), rows
    return found


def assert_shows(printed, rows, *columns):
    assert_same(printed[list(columns)], rows[list(columns)], tolerance=1e-5)


def assert_loss_follows_from_the_flows(found, episode):
    flows, loss = found["Flows of episode 1"][1], found["Realised loss of episode 1"][1]
    assert_shows(loss, episode, "ead", "realised_lgd")
    assert 1 - flows["discounted_amount"].sum() / loss["ead"][0] == pytest.approx(loss["realised_lgd"][0], abs=1e-5)


def first_episode(marts, condition):
    rows = marts.sql(f"from default_episodes where portfolio = 'bank' and episode_number = 1 and {condition} limit 1")
    return rows["loan_id"][0], rows


def test_a_cured_loan(marts):
    loan_id, episode = first_episode(marts, "outcome = 'cured' and realised_lgd is not null")
    found = steps(marts, loan_id)
    assert_loss_follows_from_the_flows(found, episode)
    assert "paragraph 135" in found["Flows of episode 1"][0]
    months = pd.read_parquet(next((marts.workspace.root / "data").glob("loan_months*"))).query("loan_id == @loan_id")
    months = months.sort_values("month").astype({"balance": float})
    assert_shows(found["Rows of loan_months"][1], months, "balance", "days_past_due")


def test_a_written_down_loan(marts):
    exposure = marts.sql("from defaulted_exposures where written_off > 0 and elbe_source = 'grade' limit 1")
    found = steps(marts, exposure["loan_id"][0])
    assert_shows(found["Provision"][1], exposure, "balance", "written_off", "elbe", "expected_loss")
    assert_shows(found["RWA"][1], exposure, "lgd_in_default", "risk_weight", "rwa")
    assert_shows(found["Grade"][1], exposure, "grade", "elbe")
    assert found["Curve"][1]["elbe"][0] == pytest.approx(exposure["segment_elbe"][0], abs=1e-6)
    assert "write_off" in set(found["Rows of cash_flows"][1]["kind"])


def test_a_re_keyed_loan_by_either_id(marts):
    loan_id, episode = first_episode(marts, "realised_lgd > 0.1 and loan_id in (select loan_id from loan_links)")
    link = marts.one("loan_links", loan_id=loan_id)
    for name in (loan_id, link["next_loan_id"]):
        found = steps(marts, name)
        assert_loss_follows_from_the_flows(found, episode)
        assert list(found["Rows of loans"][1]["loan_id"]) == [loan_id, link["next_loan_id"]]
        assert "paragraph 136" in found["Links"][0]


def test_an_overridden_loan(marts):
    exposure = marts.sql("from defaulted_exposures where segment = 'business' limit 1")
    found = steps(marts, exposure["loan_id"][0])
    assert_shows(found["Override"][1], exposure, "model_elbe", "elbe", "override_reason", "override_author")
    assert found["Provision"][1]["elbe"][0] == 0.9
    loss = marts("expected_credit_losses", loan_id=exposure["loan_id"][0])
    assert_shows(found["Expected credit loss"][1], loss, "stage", "ecl")


@pytest.mark.parametrize(("reason", "rule"), [("performing", "within 12 months"), ("days_past_due", "its lifetime")])
def test_a_performing_loan(marts, reason, rule):
    loss = marts.sql("from expected_credit_losses where portfolio = 'bank' and stage_reason = ? limit 1", reason)
    found = steps(marts, loss["loan_id"][0])
    assert_shows(found["Expected credit loss"][1], loss, "stage", "balance", "pd_12m", "lgd", "ecl")
    assert rule in found["Expected credit loss"][0]
    assert "RWA" not in found


def test_an_unknown_loan_or_portfolio_is_refused(marts):
    with pytest.raises(LgdError, match="is not in the published marts"):
        steps(marts, "still_open' or true --")
    with pytest.raises(LgdError, match="Did you mean `worked`"):
        steps(marts, "still_open", "workd")


def fits(workspace):
    return {path.name: path.stat().st_mtime_ns for path in (workspace.private / "fits").iterdir()}


def test_only_what_has_changed_is_built_or_fitted_again(marts, tmp_path):
    def rebuilt():
        before, said = fits(workspace), []
        build(workspace, only=PARTS, say=said.append)
        return any("Nothing has changed" in line for line in said), {
            name for name, _ in fits(workspace).items() - before.items()
        }

    workspace = Workspace.open(shutil.copytree(marts.workspace.root, tmp_path / "copy"))
    # A hand's edit to the last build is not published.
    with duckdb.connect(workspace.build_database) as connection:
        connection.execute("update marts.expected_credit_losses set ecl = 0")
    assert rebuilt() == (False, set())
    assert rebuilt() == (True, set())
    for mart in ("expected_credit_losses", "ecl_movement", "expected_loss_movement", "data_quality"):
        assert_same(*(own.sql(f"from {mart} order by all") for own in (Marts(workspace), marts)))
    assert len(Marts(workspace)("runs")) == 4

    path = next((workspace.root / "data").glob("loan_months*"))
    months = pd.read_parquet(path)
    loan = marts.sql("from expected_credit_losses where portfolio = 'bank' and stage = 1 limit 1").iloc[0]
    months.loc[months["loan_id"] == loan["loan_id"], "balance"] *= 2
    months.to_parquet(path)
    is_unchanged, refitted = rebuilt()
    assert (is_unchanged, any("projection" in name for name in refitted)) == (False, True)
    doubled = Marts(workspace).one("expected_credit_losses", loan_id=loan["loan_id"])
    assert doubled["balance"] == pytest.approx(2 * loan["balance"])
