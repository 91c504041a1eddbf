"""The loan-level models and the network, through dbt, on simulated banks and on Lending Club."""

import duckdb
import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tests.support.banks import LITTLE_MAI, truth_of, write_bank
from tests.support.panels import flows, history, month, register
from tests.support.workspaces import SHARED, built, needs_shared, tables_in, write_frames
from warehouse.simulator import Bank, write_macro, write_tables

pytestmark = pytest.mark.long

BANK = Bank(50_000, seed=31)
SMALL = Bank(5000, seed=33)
GROWING = {f"growing {seed}": Bank(20_000, seed, years=15, growth=0.25) for seed in range(32, 36)}
UNFITTED = {"min_model_episodes": 10**6}
# Too short a series for the network, which these portfolios do not test.
NO_NETWORK = {"unemployment_series": "quarters"}
LAST_UNEMPLOYMENT = round(100 * BANK.economy.unemployment[BANK.months - 1], 3)
# Unemployment in each of three years ahead, in points from the last. Each of the later twenty is a worse twin.
PATHS = np.random.default_rng(0).uniform(-1, 1.5, (20, 3)).cumsum(axis=1).round(2)
PATHS = np.vstack([PATHS, PATHS + np.random.default_rng(1).choice([0, 0.05, 1, 6], (20, 3)) * [0.2, 1, 1]])


def old_workouts():
    rng = np.random.default_rng(0)
    loans = [
        (f"L{n}", int(rng.integers(24)), int(rng.integers(1, 30)), float(rng.integers(100, 900))) for n in range(80)
    ]
    defaults = register(*[(loan, start, ead, start + age, "liquidated") for loan, start, age, ead in loans])
    paid = [(loan, start + t, "recovery", ead * rng.random() / 2) for loan, start, age, ead in loans for t in (1, age)]
    recent = flows(("L0", 200, "recovery", 0))
    return {"defaults": defaults.assign(interest_rate=0.07), "cash_flows": pd.concat([flows(*paid), recent])}


def one_loan(later_rate, later_balance):
    """Defaults in month 4. The two versions differ only after that."""
    months = history(
        "a", [0, 0, 30, 60, 90, 120, 150], [1000] * 5 + [later_balance] * 2, rate=[0.05] * 5 + [later_rate] * 2
    )
    return {"loan_months": months, "loans": pd.DataFrame({"loan_id": ["a"], "origination_date": month(0), "x": 1})}


@pytest.fixture(scope="module")
def marts(tmp_path_factory):
    root = tmp_path_factory.mktemp("models")
    drivers = {"macro_drivers": ["unemployment", "house_prices"]}
    (root / "quarters.csv").write_text("q,v\n2010Q1,1\n2010Q2,2\n")
    small = write_tables(SMALL, root / "study", "parquet")
    portfolios = {
        "bank": write_bank(BANK, root / "bank") | {"settings": drivers},
        "study": small | {"settings": {"rules": "study", "max_model_episodes": 800, "max_curve_episodes": 500}},
        "paper": small | {"settings": UNFITTED | {"network_training": "paper"}},
        "mirrored": small | {"settings": UNFITTED | {"unemployment_series": "mirrored"}},
        **{
            name: write_bank(bank, root / name) | {"settings": UNFITTED | NO_NETWORK | LITTLE_MAI}
            for name, bank in GROWING.items()
        },
        "old": write_frames(root / "old", old_workouts()),
        "calm": write_frames(root / "calm", one_loan(0.05, 1000), settings={"macro_drivers": ["quarters"]}),
        "changed": write_frames(root / "changed", one_loan(0.2, 300), settings={"macro_drivers": ["quarters"]}),
    }
    if SHARED.is_dir():
        portfolios["club"] = tables_in(SHARED / "data/lending_club", settings=NO_NETWORK)
    macro = write_macro(BANK, root / "macro/economy.csv") | {"quarters": "quarters.csv"}
    # It falls whenever the distress behind that bank's losses rises.
    distress = pd.Series(100 * SMALL.economy.distress[: SMALL.months], SMALL.dates(range(SMALL.months)), name="value")
    (15 + distress.iloc[-1] - distress).to_csv(root / "mirrored.csv", index_label="month")
    macro["mirrored"] = {"file": "mirrored.csv", "unit": "percent", "worse": "up"}
    scenarios = {
        str(number): {
            "values": {
                series: {str(2025 + year): start + rise for year, rise in enumerate(path)}
                for series, start in (("unemployment", LAST_UNEMPLOYMENT), ("mirrored", 15))
            }
        }
        for number, path in enumerate(PATHS)
    }
    config = {"portfolios": portfolios, "macro": macro, "scenarios": scenarios, "settings": {"discount": "contract"}}
    return built(root, config, ["survival", "network"])


def kaplan_meier_at_the_limit(marts, portfolio):
    keys = {"segment": "(all)", "model": "kaplan_meier", "months_in_default": 120}
    return marts.one("survival_curves", portfolio=portfolio, **keys)["unrecovered_share"]


def test_kaplan_meier_equals_the_mean_lgd_of_old_closed_workouts(marts):
    expected = marts("default_episodes", portfolio="old")["realised_lgd"].mean()
    assert kaplan_meier_at_the_limit(marts, "old") == pytest.approx(expected, abs=1e-12)


def test_kaplan_meier_is_near_the_truth_with_open_workouts(marts):
    errors = [
        kaplan_meier_at_the_limit(marts, name) - truth_of(bank)["lgd"].clip(0, 1).mean()
        for name, bank in GROWING.items()
    ]
    print("measured: Kaplan-Meier errors", errors)
    assert (marts("default_episodes", portfolio="growing 32")["outcome"] == "open").mean() >= 0.2
    assert abs(np.mean(errors)) < 0.015


def test_nothing_dated_after_default_reaches_a_driver(marts):
    with duckdb.connect(marts.workspace.build_database, read_only=True) as connection:
        for portfolio in ("calm", "changed"):
            drivers = connection.execute(
                "select driver, numeric_value from work.int_model_drivers join work.int_episodes using (episode_id) "
                "where portfolio = ? and numeric_value is not null",
                [portfolio],
            )
            # The default is in May, so the second quarter's figure is not known yet.
            assert dict(drivers.fetchall()) == {
                "x": 1,
                "rate_at_default": 0.05,
                "age_at_default": 4,
                "ead_at_default": 1000,
                "episode_number": 1,
                "quarters_at_default": 1,
            }


def test_no_loan_is_on_both_sides_and_open_episodes_are_never_scored(marts):
    rows = marts("lgd_predictions", portfolio="bank", model="forest")
    train, test = (rows[rows["split"] == split] for split in ("train", "test"))
    assert len(rows) == len(marts("default_episodes", portfolio="bank"))
    assert rows["loan_id"].duplicated().any()
    assert not set(train["loan_id"]) & set(test["loan_id"])
    assert test["realised_lgd"].notna().all()
    assert len(train) / len(rows) == pytest.approx(0.7, abs=0.02)


def test_the_best_model_closes_most_of_the_gap_to_the_true_expectation(marts):
    scores = marts("lgd_model_scores", portfolio="bank", split="test").set_index("model")
    best, replays = scores["rmse"].idxmin(), 12
    truth = truth_of(BANK, replays=replays)[["loan_id", "episode_number", "lgd", "expected_lgd"]]
    held_out = marts.sql("from lgd_predictions where portfolio = 'bank' and split <> 'train'").merge(truth)
    errors = ((held_out["predicted_lgd"] - held_out["lgd"]) ** 2).groupby(held_out["model"]).mean()
    # A mean of n replays has 1/n of an outcome's variance on top of the true expectation's error.
    floor = ((held_out["expected_lgd"] - held_out["lgd"]) ** 2).mean() / (1 + 1 / replays)
    closed = (errors["mean"] - errors) / (errors["mean"] - floor)
    print("measured:", best, closed.round(3).to_dict(), scores["mature_loss_shortfall"].round(4).to_dict())
    assert closed[best] >= 0.8
    assert abs(scores.loc[best, "mature_loss_shortfall"]) < 0.03


@pytest.mark.parametrize("age", [6, 12, 24])
def test_multistate_beats_the_studys_residual_formula(marts, age):
    errors = marts("lgd_residual_scores", portfolio="bank", months_in_default=age).set_index("model")["rmse"]
    print("measured:", age, errors.round(3).to_dict())
    assert errors.idxmin() == "multistate"


def test_scores_equal_those_worked_from_the_predictions(marts):
    rows = marts("lgd_predictions", portfolio="bank", model="ols")
    train, test = (rows[rows["split"] == split].dropna(subset="realised_lgd") for split in ("train", "test"))
    error, edges = test["realised_lgd"] - test["predicted_lgd"], [0.05, *np.arange(1, 11) / 10]
    shares = [np.bincount(np.digitize(side["predicted_lgd"], edges), minlength=12) for side in (train, test)]
    before, after = (np.maximum(share, 0.5)[sum(shares) > 0] for share in shares)
    before, after = before / before.sum(), after / after.sum()
    somers = stats.somersd(np.digitize(test["predicted_lgd"], edges), np.digitize(test["realised_lgd"], edges))
    score = marts.one("lgd_model_scores", portfolio="bank", model="ols", split="test")
    assert list(score[["mae", "rmse", "loss_shortfall", "p_value", "gauc", "stability_index"]]) == pytest.approx(
        [
            error.abs().mean(),
            np.sqrt((error**2).mean()),
            error.sum() / test["realised_lgd"].sum(),
            stats.ttest_1samp(error, 0).pvalue,
            (somers.statistic + 1) / 2,
            (after - before) @ np.log(after / before),
        ]
    )


def test_each_loan_in_default_has_an_outlook_near_the_truth(marts):
    outlook = marts("lgd_residual_predictions", portfolio="bank").merge(
        truth_of(BANK), on=["loan_id", "episode_number"]
    )
    assert len(outlook) == (marts("default_episodes", portfolio="bank")["outcome"] == "open").sum()
    assert outlook["cure_probability"].mean() == pytest.approx((outlook["outcome"] == "cured").mean(), abs=0.05)
    months_left = (outlook["end_month"] - pd.Timestamp("2024-12-01")).dt.days / 30.44
    assert outlook["months_to_resolution"].mean() == pytest.approx(months_left.mean(), rel=0.1)


def test_importance_finds_the_simulators_drivers(marts):
    importance = marts("lgd_drivers", portfolio="bank").set_index("driver")["importance"]
    assert importance[["ltv", "credit_score", "has_guarantor"]].min() > 5 * importance[["dti", "channel"]].max()


def test_study_rules_read_the_curve_at_the_global_horizon(marts):
    horizons = marts("lgd_horizons", portfolio="study", model="forest").set_index("strategy")
    assert len(horizons) == 5
    assert 0 < horizons.loc["global", "parameter"] < 120
    score = marts.one("lgd_model_scores", portfolio="study", model="forest", split="test")
    assert score["mae"] == pytest.approx(horizons.loc["global", "mae"])
    assert "episodes_sampled" in marts.findings("study").index


def test_the_curve_by_outcome_from_the_raw_flows(marts):
    book = old_workouts()
    paid = book["cash_flows"].merge(book["defaults"], on="loan_id")
    age = (pd.to_datetime(paid["date"]) - pd.to_datetime(paid["default_date"])).dt.days.div(30.44).round()
    share = paid["amount"] / paid["ead"] * 1.07 ** (-age / 12) / len(book["defaults"])
    found = marts("survival_curves_by_outcome", portfolio="old")
    assert set(found["outcome"]) == {"liquidated"}
    assert list(found["unrecovered_share"]) == pytest.approx([1 - share[age <= t].sum() for t in range(121)])


def test_each_outcomes_curve_ends_near_its_true_loss(marts):
    curves = marts("survival_curves_by_outcome", portfolio="bank").groupby("outcome").last()
    truth = truth_of(BANK).query("end_month <= '2024-12-01'")
    expected = truth["lgd"].clip(0, 1).groupby(truth["outcome"]).mean()
    assert curves["unrecovered_share"].drop("open").to_dict() == pytest.approx(expected.to_dict(), abs=0.02)
    oldest = marts("default_episodes", portfolio="growing 32", outcome="open")["duration_months"].max()
    assert len(marts("survival_curves_by_outcome", portfolio="growing 32", outcome="open")) == oldest + 1 < 121


def test_the_largest_episodes_have_curves_that_end_at_their_predictions(marts):
    keys = ["loan_id", "episode_number"]
    predictions = marts("lgd_predictions", portfolio="bank").merge(
        marts("default_episodes", portfolio="bank")[[*keys, "ead", "outcome"]]
    )
    for model, own in predictions.query("model in ('cox', 'forest')").groupby("model"):
        largest = [own.query(kind).nlargest(100, "ead") for kind in ("split == 'test'", "outcome == 'open'")]
        expected = pd.concat(largest).set_index(keys)["predicted_lgd"]
        curves = marts("episode_survival_curves", portfolio="bank", model=model)
        curves = curves.pivot_table("unrecovered_share", keys, "months_in_default")
        assert curves.shape == (200, 121)
        assert (np.diff(curves) <= 1e-6).all()
        assert curves[120].to_dict() == pytest.approx(expected.to_dict(), abs=1e-6)
    trees = marts("episode_survival_curves", portfolio="bank", model="forest", months_in_default=24)
    assert trees["unrecovered_share"].between(trees["trees_lower_quartile"], trees["trees_upper_quartile"]).mean() > 0.8


def test_the_bands_are_the_quartiles_of_the_test_episodes_curves(marts):
    curves = marts("episode_survival_curves", portfolio="study", split="test")
    expected = curves.groupby(["model", "months_in_default"])["unrecovered_share"].describe()
    found = marts("survival_curve_bands", portfolio="study")
    np.testing.assert_allclose(
        found[["sample_size", "mean_share", "lower_quartile", "upper_quartile"]],
        expected[["count", "mean", "25%", "75%"]],
        atol=1e-6,
    )


def test_errors_by_band_equal_those_worked_from_the_predictions(marts):
    rows = marts("lgd_predictions", portfolio="study", model="forest", split="test")
    bands = pd.cut(rows["realised_lgd"], [-np.inf, 0.05, *np.arange(1, 11) / 10, np.inf], right=False)
    errors = (rows["realised_lgd"] - rows["predicted_lgd"]).abs().groupby(bands, observed=True)
    expected = [[band.left, band.right, len(own), own.mean(), np.sqrt((own**2).mean())] for band, own in errors]
    found = marts("lgd_horizons_by_band", portfolio="study", model="forest").fillna(
        {"lgd_from": -np.inf, "lgd_below": np.inf}
    )
    assert found["strategy"].nunique() == 5
    columns = ["lgd_from", "lgd_below", "sample_size", "mae", "rmse"]
    np.testing.assert_allclose(found.query("strategy == 'global'")[columns], expected)


def network_curves(marts, portfolio):
    """A column for each scenario."""
    rows = marts("elbe_forecasts", portfolio=portfolio)
    return rows.set_index(["entity", "default_year", "months_in_default", "scenario"])["elbe"].unstack()


@pytest.mark.parametrize("portfolio", ["bank", "study", "paper"])
def test_a_worse_scenario_never_lowers_the_networks_elbe(marts, portfolio):
    curves = network_curves(marts, portfolio)[[*map(str, range(len(PATHS))), "base"]].to_numpy()
    paths = np.vstack([PATHS, np.zeros(3)])
    worse, better = np.nonzero((paths[:, None] >= paths).all(axis=2))
    rises = curves[:, worse] - curves[:, better]
    assert not (rises < -1e-9).any()
    if portfolio == "bank":
        assert not np.isnan(rises).any()
        assert rises.max() > 0.01
        assert "network_slope_zeroed" in marts.findings(portfolio).index
    assert ("network_has_no_link" in marts.findings(portfolio).index) == np.isnan(rises).any()


def test_a_scenario_moves_the_curve_by_the_published_slopes(marts):
    slopes = marts("elbe_network_slopes", portfolio="bank", months_in_default=6)
    slopes = slopes.pivot_table("slope", "entity", "years_before")
    curves = network_curves(marts, "bank").xs((2027, 6), level=[1, 2])
    np.testing.assert_allclose(curves["25"] - curves["base"], slopes @ PATHS[25, ::-1] / 100)


def test_where_losses_fell_as_unemployment_rose_the_scenarios_are_null(marts):
    curves = network_curves(marts, "mirrored")
    assert curves.pop("base").notna().all()
    assert curves.shape[1] == len(PATHS)
    assert curves.isna().all(axis=None)
    averages = marts("elbe_scenario_comparison", portfolio="mirrored", scenario="0")
    assert averages[["elbe", "elbe_growth", "base_elbe"]].count().tolist() == [0, 0, len(averages)] != [0, 0, 0]
    assert marts.findings("mirrored").loc["network_has_no_link", "affected"] == len(PATHS)


def test_the_networks_correlations_from_the_simulators_truth(marts):
    found = marts("elbe_network_correlations", portfolio="bank").set_index(["entity", "input"])
    unemployment = BANK.economy.unemployment[: BANK.months].reshape(-1, 12).mean(axis=1)
    episodes = marts.sql("from default_episodes where portfolio = 'bank' and outcome <> 'open'")
    for entity, own in episodes.groupby("entity"):
        years = found.loc[(entity, "x14"), "years"]
        shares = (own["outcome"] == "liquidated").groupby(own["default_month"].dt.year).mean().iloc[:years]
        for name, values in (("x14", shares), ("x9", shares.index)):
            r = stats.pearsonr(values, unemployment[shares.index - BANK.first_year]).statistic
            assert list(found.loc[(entity, name), ["correlation", "r_squared"]]) == pytest.approx([r, r * r], abs=1e-3)
        assert np.isnan(found.loc[(entity, "x11"), "correlation"])
    assert marts("elbe_network_correlations", portfolio="calm").empty


@needs_shared
def test_lending_club(marts):
    scores = marts("lgd_model_scores", portfolio="club", split="test").set_index("model")
    print(
        "measured:",
        scores[["sample_size", "mae", "rmse", "c_index"]].round(4).to_dict(),
        list(marts.findings("club").index),
    )
    assert len(scores) == 6
    assert scores["rmse"].max() < 1.05 * scores.loc["mean", "rmse"]
