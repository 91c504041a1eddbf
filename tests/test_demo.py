"""Everything that needs the whole demo: its marts, the scenarios, the report, dbt's own tests and the docs' queries."""

import contextlib
import io
import re

import duckdb
import numpy as np
import pandas as pd
import pytest

from tests.support.browser import needs_chromium, open_report
from tests.support.guides import COOKBOOK_ON_THE_DEMO, code_blocks
from tests.support.model_keys import key_faults
from tests.support.plain_dbt import run_dbt
from tests.support.workspaces import ROOT, Marts
from warehouse.cli import main
from warehouse.workspace import Workspace

pytestmark = pytest.mark.long


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    root, printed = tmp_path_factory.mktemp("demo"), io.StringIO()
    with contextlib.redirect_stdout(printed):
        assert main(["demo", str(root)]) == 0
    return Marts(Workspace.open(root)), printed.getvalue()


@pytest.fixture
def marts(demo):
    return demo[0]


def test_the_readme_shows_the_demos_real_output(demo):
    [shown] = code_blocks("README.md", "text")
    assert shown in demo[1]


def test_every_mart_is_filled_and_listed_in_the_docs(marts):
    sizes = marts.sql("select table_name, estimated_size from duckdb_tables() where schema_name = 'marts'")
    # The demo has no calibration, linked or revolving loans, change of method, or figures of the lender's own.
    empty = {
        "conversion_factors",
        "calibration_drift",
        "loan_links",
        "ecl_restatements",
        "loss_reconciliation",
        "parallel_run",
    }
    assert set(sizes.query("estimated_size == 0")["table_name"]) == empty
    assert set(sizes["table_name"]) <= set(re.findall(r"`(\w+)`", (ROOT / "docs/marts.md").read_text()))


def test_it_has_two_months_the_first_closed_with_an_overlay_and_capital(marts):
    assert list(marts.one("closed_months")[["month", "status"]]) == [pd.Timestamp("2024-11-01"), "closed"]
    assert marts("expected_credit_losses").eval("ecl - model_ecl").sum() == pytest.approx(250_000)
    assert marts("capital_requirements")["rwa"].notna().all()


def test_its_scenarios_lie_inside_its_distribution_of_loss(marts):
    for months in (12, 24):
        tail = marts.one("loss_distribution", horizon_months=months, percentile=0.99)
        assert tail["loss"] > marts.one("scenario_percentiles", horizon_months=months, scenario="adverse")["loss"]
        assert tail["mean_loss"] > tail["base_loss"]


def test_every_model_holds_to_its_key(marts):
    assert key_faults(marts.workspace.build_database) == {}


def test_plain_dbt_passes_its_data_tests_on_the_demo(marts, tmp_path):
    database = str(marts.workspace.build_database)
    done, results = run_dbt(ROOT, tmp_path, "test", "--select", "test_type:data", LGD_DATABASE=database)
    assert done.returncode == 0, done.stdout
    assert len(results) > 10


def test_the_default_network_beats_the_mean_curve_and_matches_the_ridge_with_years_left_out(marts):
    scores = marts("elbe_network_scores", split="leave_one_year_out").set_index("model")
    print("measured:", scores["mse_ratio"].round(3).to_dict())
    assert scores.loc["network_adam", "is_used"]
    assert scores.loc["network_adam", "mse_ratio"] < 1
    assert scores.loc["network_adam", "mse"] <= 1.02 * scores.loc["ridge", "mse"]


def past_network_inputs(marts):
    with duckdb.connect(marts.workspace.build_database, read_only=True) as connection:
        return connection.execute("from work.int_network_inputs where scenario is null").df()


def test_the_networks_inputs_from_the_published_marts(marts):
    inputs = past_network_inputs(marts)
    assert len(inputs) > 20
    unemployment = marts("macro_series", series="unemployment")
    yearly = unemployment.groupby(unemployment["period"].dt.year)["value"].mean()
    episodes = marts.sql("from default_episodes where exclusion_reason is null and outcome <> 'open'")
    cohorts = episodes.groupby(["entity", episodes["default_month"].dt.year])["outcome"]
    for row in inputs.itertuples():
        earlier = [yearly.get(row.default_year - lag, unemployment["value"].iloc[0]) for lag in range(8)]
        assert [getattr(row, f"x{lag}") for lag in range(1, 9)] == pytest.approx([*earlier[1:], np.mean(earlier[:2])])
        liquidated = (cohorts.get_group((row.entity, row.default_year)) == "liquidated").mean()
        assert (row.x14, row.x12, row.x15 + row.x16) == pytest.approx(
            (liquidated, earlier[1] + liquidated, 1 - liquidated)
        )
        assert (row.x13, row.x17) == pytest.approx((earlier[1] + row.x15, liquidated + row.x15 / 2))
    years = inputs["default_year"]
    np.testing.assert_allclose(inputs["x9"], years / years.sum())
    np.testing.assert_allclose(inputs["x10"], (2024 - years) / (1 + (2024 - years).sum()))
    np.testing.assert_allclose(inputs["x11"], (1 - inputs["x16"]).groupby(inputs["entity"]).transform("mean"))


def test_the_share_of_restructurings_from_the_raw_files(marts):
    files = (marts.workspace.root / "simulated").glob("loan_months*")
    months = pd.concat(pd.read_csv(file, dtype={"loan_id": str}, parse_dates=["month"]) for file in files)
    episodes = marts.sql("from default_episodes where exclusion_reason is null and outcome <> 'open'")
    modified = episodes.reset_index(names="row").merge(
        months.loc[months["is_modified"], ["loan_id", "month"]], on="loan_id"
    )
    restructured = modified.query("default_month <= month <= end_month and outcome != 'liquidated'")["row"]
    cohorts = [episodes["entity"], episodes["default_month"].dt.year]
    shares = episodes.index.to_series().isin(restructured).groupby(cohorts).mean()
    inputs = past_network_inputs(marts).set_index(["entity", "default_year"])
    assert inputs["x15"].max() > 0
    np.testing.assert_allclose(inputs["x15"], shares[inputs.index])


def test_higher_unemployment_raises_elbe_and_the_expected_loss(marts):
    elbe = marts("elbe_scenario_comparison", entity="(all)").pivot_table("elbe", "default_year", "scenario")
    assert (np.diff(elbe[["base", "adverse", "severe"]]) > 0).all()
    growth = marts("elbe_scenario_comparison", entity="(all)", scenario="severe")["elbe_growth"]
    np.testing.assert_allclose(growth, (elbe["severe"] - elbe["base"]) / elbe["base"])
    # The simulator settles a workout at default, so a later recession need not raise the loss on loans in default.
    for column in ("default_rate", "lgd", "expected_loss"):
        losses = marts("scenario_losses").pivot_table(column, ["segment", "horizon_months"], "scenario")
        assert (np.diff(losses[["base", "adverse", "severe"]]) > 0).all()
    defaulted = marts("scenario_losses").pivot_table("defaulted_expected_loss", "segment", "scenario").drop("(all)")
    rises = np.diff(defaulted[["base", "adverse", "severe"]])
    assert (rises >= -1e-6).all()
    assert (rises < 1e-6).sum() == marts.findings("simulated_bank").loc["scenario_misses_defaulted", "affected"]


def test_a_calm_history_gives_no_slopes_that_explode_in_the_first_crisis(marts):
    first = marts("projection_backtests", origin="2010-12-01", horizon_months=24)
    assert len(first) == 4
    assert first["default_ratio"].between(0.5, 1.5).all()
    assert (first["loss_ratio"] <= 1.5).all()
    assert "projection_backtest_off" in marts.findings("simulated_bank").index


@pytest.mark.xfail(strict=True, reason="The mortgages' calm years show no link from LTV to LGD: 0.40 of their loss.")
def test_a_calm_history_foresees_half_of_each_segments_loss_in_the_first_crisis(marts):
    assert (marts("projection_backtests", origin="2010-12-01", horizon_months=24)["loss_ratio"] >= 0.5).all()


@needs_chromium
def test_the_report_opens_offline_without_errors(marts):
    text, charts, complaints = open_report(marts.workspace.report)
    assert (complaints, len(charts)) == ([], 20)
    assert f"{marts.one('defaulted_totals', segment='(all)')['expected_loss']:,.0f}" in text
    assert f"{marts('expected_credit_losses')['ecl'].sum():,.0f}" in text.split("Why did it move?")[0]
    assert "simulated" in text.splitlines()[0]


@pytest.mark.parametrize("query", COOKBOOK_ON_THE_DEMO)
def test_the_cookbooks_queries_answer(marts, query):
    assert len(marts.sql(query)) > 0
