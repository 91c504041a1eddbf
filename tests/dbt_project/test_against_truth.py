"""Estimates on simulated banks, against the futures that the simulator knows."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tests.support.banks import LITTLE_MAI, truth_of, write_bank
from tests.support.seeds import study_and_twin
from tests.support.workspaces import built
from warehouse.simulator import Bank, write_macro, write_tables

pytestmark = pytest.mark.long

GROWING = {f"growing {seed}": Bank(30_000, seed, years=15, growth=0.25) for seed in range(1, 6)}
STEADY = {f"steady {seed}": Bank(10_000, seed, growth=0, has_crisis=False, opens_mature=True) for seed in range(1, 11)}
CRISIS = Bank(15_000, seed=21)
AGES = (0, 12, 24)
SEGMENTS = ("mortgage", "consumer", "business")
UNEMPLOYMENT = pd.Series(CRISIS.economy.unemployment[: CRISIS.months], CRISIS.dates(range(CRISIS.months)))


def named(kind, seeds):
    return [f"{kind} {seed}" for seed in seeds]


@pytest.fixture(scope="module", params=study_and_twin(range(1, 11)))
def seeds(request):
    return request.param


@pytest.fixture(scope="module")
def marts(tmp_path_factory, seeds):
    root = tmp_path_factory.mktemp("banks")
    portfolios = {name: write_bank(GROWING[name], root / name, ages=AGES) for name in named("growing", seeds[:5])}
    portfolios |= {name: write_tables(STEADY[name], root / name, "parquet") for name in named("steady", seeds)}
    portfolios["crisis"] = write_bank(CRISIS, root / "crisis")
    classes = {"mortgage": "revolving_retail", "consumer": "other_retail"}
    for name, base, settings in (
        ("biased up", "steady 1", {"current_conditions": 0.15}),
        ("biased down", "steady 1", {"current_conditions": -0.25}),
        ("reference", "crisis", {"discount": "reference"}),
        ("adjusted", "crisis", {"current_conditions": "unemployment"}),
        ("margins", "crisis", {"margin_a": 0.01, "margin_b": 0.02, "margin_c_std_errors": 2, "unexpected_loss": 0.04}),
        ("floors", "crisis", {"input_floors": True, "exposure_class": classes}),
    ):
        portfolios[name] = portfolios[base] | {"settings": settings}
    macro = write_macro(CRISIS, root / "macro" / "economy.csv")
    return built(root, {"portfolios": portfolios, "macro": macro, "settings": {"discount": "contract"} | LITTLE_MAI})


def eba_curve(marts, portfolio, segment="(all)"):
    return marts("in_default_curves", portfolio=portfolio, segment=segment, method="eba")


@pytest.mark.parametrize("discount", ["contract", "reference"])
def test_episodes_that_have_ended_have_the_simulators_loss(marts, discount):
    found = marts("default_episodes", portfolio="crisis" if discount == "contract" else "reference")
    both = found.merge(
        truth_of(CRISIS, discount=discount), on=["loan_id", "episode_number"], how="outer", validate="1:1"
    )
    assert (both["default_month_x"] == both["default_month_y"]).all()
    # A year is long enough for a re-default or a late recovery to have shown.
    settled = both[both["end_month_y"] < "2024-01-01"]
    assert len(settled) > 2500
    assert (settled["outcome_x"] == settled["outcome_y"]).all()
    np.testing.assert_allclose(settled["realised_lgd"], settled["lgd"], atol=1e-9)


def test_the_simulated_loss_is_bimodal():
    low, middle, high = np.histogram(truth_of(CRISIS)["lgd"].clip(0, 1), [0, 0.15, 0.3, 0.75, 0.9])[0][[0, 1, 3]]
    assert min(low, high) > 1.5 * middle


def test_open_workouts_are_included_without_bias(marts, seeds):
    for name in named("growing", seeds[:5]):
        assert_open_workouts_are_unbiased(marts, name)


def assert_open_workouts_are_unbiased(marts, name):
    truth = truth_of(GROWING[name], ages=AGES)
    found = marts.one("long_run_lgd", portfolio=name, segment="(all)")
    true_lgd = truth["lgd"].clip(lower=0).mean()
    elbe_errors = [eba_curve(marts, name)["elbe"][m] - truth[f"residual_lgd_{m}"].clip(lower=0).mean() for m in AGES]
    print(
        name,
        np.round(
            [found["open_share"], found["closed_lgd"] - true_lgd, found["long_run_lgd"] - true_lgd, *elbe_errors], 4
        ),
    )
    assert found["open_share"] >= 0.2
    assert abs(found["closed_lgd"] - true_lgd) > 0.03
    assert abs(found["long_run_lgd"] - true_lgd) < 0.015
    assert max(map(abs, elbe_errors)) < 0.03


@pytest.mark.parametrize("segment", SEGMENTS)
def test_the_inferred_downturn_is_the_crisis(marts, segment):
    found = marts.one("long_run_lgd", portfolio="crisis", segment=segment)
    assert UNEMPLOYMENT[found["downturn_from"] : found["downturn_to"]].mean() > UNEMPLOYMENT.quantile(0.75)
    truth = truth_of(CRISIS).query("segment == @segment")
    in_window = truth[truth["default_month"].between(found["downturn_from"], found["downturn_to"])]
    assert found["downturn_lgd"] == pytest.approx(in_window["lgd"].clip(lower=0).mean(), abs=1e-6)
    start = eba_curve(marts, "crisis", segment).iloc[0]
    assert start["elbe"] + start["downturn_add_on"] == pytest.approx(found["downturn_lgd"], abs=1e-6)
    assert "no_downturn_evident" not in marts.findings("crisis").index


def test_a_history_without_a_downturn_says_so(marts, seeds):
    for name in named("steady", seeds):
        assert "no_downturn_evident" in marts.findings(name).index


def test_the_t_tests_equal_scipys(marts):
    observations = marts("backtest_observations")
    observations = pd.concat([observations, observations.assign(segment="(all)")])
    groups = dict(list(observations.groupby(["portfolio", "segment", "months_in_default"])))
    tests = marts.sql("from backtests where p_value is not null")
    assert len(tests) > 200
    assert tests["sample_size"].min() == 2
    for test in tests.itertuples():
        pairs = groups[test.portfolio, test.segment, test.months_in_default]
        alternative = "two-sided" if test.estimate == "elbe" else "greater"
        expected = stats.ttest_rel(pairs["realised_lgd"], pairs[test.estimate], alternative=alternative)
        assert test.t_statistic == pytest.approx(expected.statistic, rel=1e-9)
        assert test.p_value == pytest.approx(expected.pvalue, rel=1e-8, abs=1e-300)
        assert test.is_rejected == (expected.pvalue < 0.05)


def test_backtests_reject_an_estimate_that_was_biased_on_purpose(marts):
    def is_rejected(portfolio, estimate):
        return marts.one("backtests", portfolio=portfolio, segment="(all)", estimate=estimate, months_in_default=0)[
            "is_rejected"
        ]

    assert is_rejected("biased up", "elbe")
    assert is_rejected("biased down", "elbe")
    # Paragraph 189: no shift takes LGD in-default below the downturn's level.
    assert not is_rejected("biased down", "lgd_in_default")
    assert not is_rejected("biased up", "lgd_in_default")


def test_backtests_seldom_reject_on_a_mature_steady_book(marts, seeds):
    tests = marts.sql("from backtests where portfolio like 'steady%' and segment <> '(all)' and estimate = 'elbe'")
    print("steady", tests["is_rejected"].sum(), "of", tests["is_rejected"].count())
    assert tests["is_rejected"].count() > 8 * len(seeds)
    assert tests["is_rejected"].mean() < 0.05 + 0.07 * (10 / len(seeds)) ** 0.5


def test_a_growing_book_is_warned_of(marts):
    assert "backtest_unrepresentative" in marts.findings("growing 1").index


def test_the_adjustment_follows_the_slope_on_the_macro_series(marts):
    shifts = {}
    for segment, truth in truth_of(CRISIS).groupby("segment"):
        at_default = UNEMPLOYMENT[truth["default_month"]].to_numpy()
        slope = np.polyfit(at_default, truth["lgd"].clip(lower=0), 1)[0]
        shifts[segment] = slope * (UNEMPLOYMENT.iloc[-1] - at_default.mean())
    expected = truth_of(CRISIS)["segment"].map(shifts).mean()
    start = eba_curve(marts, "adjusted").iloc[0]
    assert expected < -0.01
    assert start["current_conditions_adjustment"] == pytest.approx(expected, abs=0.004)
    assert start["elbe"] == pytest.approx(
        eba_curve(marts, "crisis")["elbe"][0] + start["current_conditions_adjustment"]
    )


def test_margins_raise_lgd_in_default_and_leave_elbe_alone(marts):
    plain, loaded = (eba_curve(marts, name).iloc[12] for name in ("crisis", "margins"))
    assert loaded["elbe"] == pytest.approx(plain["elbe"])
    assert loaded["lgd_in_default"] - plain["lgd_in_default"] == pytest.approx(0.07 + plain["margin_c"])
    assert plain["margin_c"] >= plain["std_error"] > 0


def test_input_floors(marts):
    exposures = marts("defaulted_exposures", portfolio="floors", segment="mortgage")
    plain = marts("defaulted_exposures", portfolio="crisis", segment="mortgage")["lgd_in_default"]
    assert plain.min() < 0.5
    np.testing.assert_allclose(exposures["lgd_in_default"], plain.clip(lower=0.5))
    assert marts.findings("floors").loc["no_exposure_class", "examples"] == "business"
    assert marts("defaulted_exposures", portfolio="crisis")["input_floor"].isna().all()


def test_entities_have_their_own_curves(marts):
    curves = marts("in_default_curves_by_entity", portfolio="growing 1", method="eba", months_in_default=12)
    elbe = curves.set_index("entity")["elbe"]
    assert elbe["north"] < elbe["(all)"] < elbe["south"]  # North recovers most, by construction.
