"""The loan-level models, through dbt, on simulated banks and on Lending Club."""

import duckdb
import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tests.support.panels import flows, history, month, register
from tests.support.workspaces import SHARED, built, needs_shared, tables_in, write_frames
from warehouse.simulator import Bank, write_macro, write_tables

BANK = Bank(50_000, seed=31)
GROWING = {f"growing {seed}": Bank(20_000, seed, years=15, growth=0.25) for seed in range(32, 36)}
UNFITTED = {"min_model_episodes": 10**6}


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
    portfolios = {
        "bank": write_tables(BANK, root / "bank", "parquet") | {"settings": drivers},
        "study": write_tables(Bank(5000, seed=33), root / "study", "parquet")
        | {"settings": {"rules": "study", "max_model_episodes": 800}},
        **{name: write_tables(bank, root / name, "parquet") | {"settings": UNFITTED} for name, bank in GROWING.items()},
        "old": write_frames(root / "old", old_workouts()),
        "calm": write_frames(root / "calm", one_loan(0.05, 1000), settings={"macro_drivers": ["quarters"]}),
        "changed": write_frames(root / "changed", one_loan(0.2, 300), settings={"macro_drivers": ["quarters"]}),
    }
    if SHARED.is_dir():
        portfolios["club"] = tables_in(SHARED / "data/lending_club")
    macro = write_macro(BANK, root / "macro/economy.csv") | {"quarters": "quarters.csv"}
    return built(root, {"portfolios": portfolios, "macro": macro, "settings": {"discount": "contract"}}, ["survival"])


def kaplan_meier_at_the_limit(marts, portfolio):
    keys = {"segment": "(all)", "model": "kaplan_meier", "months_in_default": 120}
    return marts.one("survival_curves", portfolio=portfolio, **keys)["unrecovered_share"]


def test_kaplan_meier_equals_the_mean_lgd_of_old_closed_workouts(marts):
    expected = marts("default_episodes", portfolio="old")["realised_lgd"].mean()
    assert kaplan_meier_at_the_limit(marts, "old") == pytest.approx(expected, abs=1e-12)


def test_kaplan_meier_is_near_the_truth_with_open_workouts(marts):
    errors = [
        kaplan_meier_at_the_limit(marts, name) - bank.truth()["lgd"].clip(0, 1).mean() for name, bank in GROWING.items()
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
    truth = BANK.truth(replays=replays)[["loan_id", "episode_number", "lgd", "expected_lgd"]]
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
    outlook = marts("lgd_residual_predictions", portfolio="bank").merge(BANK.truth(), on=["loan_id", "episode_number"])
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
