"""What must hold of any projection, its movement over a month, and the report on odd and real portfolios."""

import shutil
from datetime import date
from itertools import pairwise

import duckdb
import numpy as np
import pytest

from tests.support.browser import needs_chromium, open_report
from tests.support.second_crises import ratios_to_truth, savings_bank
from tests.support.seeds import allowing_for_chance, study_and_twin
from tests.support.workspaces import CASES, SHARED, Marts, assert_same, built, needs_shared, tables_in
from warehouse.build import build
from warehouse.config.operation import Gate
from warehouse.publishing.gate import find_jumps
from warehouse.report.page import write_report
from warehouse.simulator import Bank, write_macro, write_tables
from warehouse.workspace import Workspace

pytestmark = pytest.mark.long

BANK = Bank(6000, seed=71, years=12, patterns=("collateral", "maturities"))
QUARTERS = [f"{2017 + n // 4}Q{n % 4 + 1}" for n in range(12)]
SCRIPT = "<script>"
MARKUP = "</script><img src=x onerror=alert(1)>"
CHAINS, DEPTH = 3, 3


def ever_worse(rng, jobless, prices):
    """Scenarios with ragged paths, each nowhere better than the one before."""
    jobless, prices = jobless + rng.normal(0, 0.3, 12).cumsum(), prices * np.exp(rng.normal(0, 0.01, 12).cumsum())
    for _ in range(DEPTH):
        paths = {"unemployment": jobless, "house_prices": prices}
        yield {"values": {name: dict(zip(QUARTERS, path.round(3), strict=True)) for name, path in paths.items()}}
        bump = rng.exponential(1, (2, 12)) * (rng.random((2, 12)) < 0.4)
        jobless, prices = jobless + bump[0], prices * np.exp(-0.03 * bump[1])


@pytest.fixture(scope="module")
def marts(tmp_path_factory):
    root, rng = tmp_path_factory.mktemp("scenarios"), np.random.default_rng(5)
    macro = write_macro(BANK, root / "macro/economy.csv")
    jobless, prices = (getattr(BANK.economy, name)[BANK.months - 1] for name in ("unemployment", "house_prices"))
    bank = write_tables(BANK, root / "bank") | {"values": {"segment": {"consumer": SCRIPT}}}
    scenarios = {
        f"chain {chain} {depth}": scenario
        for chain in range(CHAINS)
        for depth, scenario in enumerate(ever_worse(rng, 100 * jobless, prices))
    }
    scenarios |= {
        MARKUP: {"values": {"unemployment": {"2017Q1": 100 * jobless + 1, "2018Q4": 25}}, "weight": 0.25},
        "same": {"values": {"unemployment": dict.fromkeys(QUARTERS, round(100 * jobless, 3))}},
        "long ago": {"values": {"unemployment": {"1990": 20}}},
    }
    config = {"portfolios": {"bank": bank}, "macro": macro, "scenarios": scenarios, "forecasts": {"origins": 2}}
    config["settings"] = {"collateral_index": "house_prices", "projection_backtests": 1}
    config["stress"] = {
        "rate": "bank",
        "variables": {"unemployment": "diff"},
        "threshold": "unemployment",
        "paths": 1000,
    }
    found = built(root, config, ["projection"], as_of=date(2016, 11, 1))
    build(found.workspace, only=["scenarios"])
    return found


@pytest.mark.parametrize("chain", range(CHAINS))
@pytest.mark.parametrize("figure", ["loss", "loss_on_defaulted"])
def test_a_worse_scenario_never_lowers_a_loss(marts, chain, figure):
    losses = marts("loss_projections").pivot_table(figure, ["segment", "horizon_months"], "scenario")
    for better, worse in pairwise(f"chain {chain} {depth}" for depth in range(DEPTH)):
        assert (losses[worse] >= losses[better] * (1 - 1e-12)).all()
        # The simulator settles a workout at default, so only performing loans must lose more.
        assert figure != "loss" or losses[worse].sum() > losses[better].sum()


def test_lifetime_figures_are_at_least_those_of_12_months(marts):
    loans = marts("expected_credit_losses")
    assert (loans["ecl_lifetime"] >= loans["ecl_12m"]).all()
    assert (loans["pd_12m"].between(0, loans["pd_lifetime"]) & (loans["pd_lifetime"] <= 1)).all()
    assert loans["ecl"].equals(loans["ecl_12m"].where(loans["stage"] == 1, loans["ecl_lifetime"]))


def test_every_loan_defaults_repays_or_survives(marts):
    performing = marts("expected_credit_losses").query("stage < 3")["segment"].value_counts()
    rows = marts("loss_projections").query("segment != '(all)'")
    np.testing.assert_allclose(rows["defaults"] + rows["repayments"] + rows["survivors"], performing[rows["segment"]])


@pytest.mark.parametrize(
    ("mart", "keys", "figure"),
    [
        ("scenario_losses", ["scenario", "horizon_months"], "expected_loss"),
        ("loss_projections", ["scenario", "horizon_months"], "defaulted_balance"),
        ("ecl_totals", ["stage"], "ecl"),
        ("ecl_movement", ["to_month"], "stage_moves"),
        ("projection_backtests", ["origin", "horizon_months"], "projected_loss"),
    ],
)
def test_segments_sum_to_their_portfolio(marts, mart, keys, figure):
    table = marts(mart).pivot_table(figure, keys, "segment")
    assert table.shape[1] == 4
    np.testing.assert_allclose(table.pop("(all)"), table.sum(axis=1))


def test_the_base_loss_on_defaulted_loans_is_their_provision_as_the_projection_moves_it(marts):
    found = marts("scenario_losses", scenario="base", horizon_months=24).set_index("segment")["defaulted_expected_loss"]
    bridge = marts("elbe_to_ecl").groupby("segment").sum(numeric_only=True)
    np.testing.assert_allclose(bridge.drop(columns="ecl").sum(axis=1), bridge["ecl"])
    np.testing.assert_allclose(found.drop("(all)"), bridge["expected_loss"] + bridge["cycle"], rtol=0.02)
    assert bridge["cycle"].abs().min() > 0


def test_weights_and_flags(marts):
    rows = marts("loss_projections", segment="(all)", horizon_months=12).set_index("scenario")
    assert rows["weight"][rows["weight"] > 0].to_dict() == {"base": 0.75, MARKUP: 0.25}
    assert (rows.loc[MARKUP, "is_extrapolated"], rows.loc["base", "is_extrapolated"]) == (True, False)
    assert marts.findings("bank").loc["scenario_not_applied", "examples"] == "long ago"
    weighted = marts("expected_credit_losses").query("stage < 3")["pd_12m"].sum()
    assert weighted == pytest.approx(rows["weight"] @ rows["defaults"])


def test_a_scenario_equal_to_the_networks_base_leaves_its_curves(marts):
    assert_same(*(marts("elbe_forecasts", scenario=name).drop(columns="is_extrapolated") for name in ("same", "base")))


def test_the_distribution_spreads_about_the_base(marts):
    rows = marts("loss_distribution", horizon_months=24).set_index("percentile")
    assert (np.diff(rows["loss"]) > 0).all()
    assert rows.loc[0.01, "loss"] < rows["base_loss"].iloc[0] < rows.loc[0.99, "loss"]


def test_the_movement_equals_one_worked_from_the_two_months(marts):
    old, new = (marts("history.expected_credit_losses", as_of_month=date(2016, n, 1)) for n in (11, 12))
    old, new = old.set_index("loan_id"), new.set_index("loan_id")
    kept = old.index.intersection(new.index)
    before, after = old.loc[kept], new.loc[kept]
    rescaled = before["ecl"] * (after["balance"] / before["balance"]).where(before["balance"] >= before["ecl"], 1)
    expected = {
        "opening_ecl": old["ecl"].sum(),
        "new_loans": new["ecl"].drop(kept).sum(),
        "exits": -old["ecl"].drop(kept).sum(),
        "balance_changes": (rescaled - before["ecl"]).sum(),
        "stage_moves": (after["ecl"] - rescaled)[after["stage"] != before["stage"]].sum(),
        "closing_ecl": new["ecl"].sum(),
    }
    found = marts.one("ecl_movement", segment="(all)")
    assert found[list(expected)].to_dict() == pytest.approx(expected)
    steps = found["opening_ecl":"changed_parameters"]
    assert (len(steps), steps.all()) == (7, True)
    assert steps.sum() == pytest.approx(found["closing_ecl"])


def test_the_gate_holds_back_a_jump_in_ecl(marts, tmp_path):
    workspace = Workspace.open(shutil.copytree(marts.workspace.root, tmp_path / "copy"))
    assert find_jumps(workspace, Gate(min_episodes=1)) == []
    with duckdb.connect(workspace.build_database) as connection:
        connection.execute("update marts.ecl_totals set ecl = 3 * ecl")
    [jump] = find_jumps(workspace, Gate(min_episodes=1))
    assert "ECL went from" in jump


@needs_chromium
def test_users_names_show_as_text(marts):
    text, charts, complaints = open_report(write_report(marts.workspace))
    assert complaints == []
    assert f"Default rate: {SCRIPT}" in text
    assert any(MARKUP in chart for chart in charts)
    assert "This part was not built" in text


@needs_shared
@needs_chromium
def test_the_report_on_real_files_says_what_each_missing_part_needs(tmp_path):
    portfolios = {
        "fannie": {"format": "fannie_mae", "files": f"{SHARED}/data/fannie_2007q3/*"},
        "worked": tables_in(CASES / "worked"),
    }
    text, charts, complaints = open_report(
        write_report(built(tmp_path, {"portfolios": portfolios}, only=None).workspace)
    )
    assert complaints == []
    assert len(charts) >= 8
    assert "Default rate: (none)" not in text
    for need in (
        "min_model_episodes",
        "unemployment_series",
        "a stress section",
        "no earlier month",
        "Add scenarios",
    ):
        assert need in text


@pytest.mark.parametrize("seeds", study_and_twin(range(6, 11)))
def test_a_bank_of_another_form_is_projected_into_its_second_crisis(tmp_path, seeds):
    """It takes its provisions on loans in default from the projection too."""
    ratios = ratios_to_truth(tmp_path, [savings_bank], seeds, ["before"]).mean()
    print("measured:", ratios.round(3).to_dict())
    assert (ratios[["performing", "defaulted"]] - 1).abs().max() <= allowing_for_chance(0.1, seeds)
    assert "projection" in set(Marts(Workspace.open(tmp_path))("defaulted_exposures")["elbe_source"])
