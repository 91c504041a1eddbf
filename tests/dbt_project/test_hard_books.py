"""Estimates in a crisis, on thin data and on long workouts, against simulated futures."""

import numpy as np
import pandas as pd
import pytest

from tests.support.banks import LITTLE_MAI
from tests.support.hard_books import BOOKS, portfolios, residual_lgd, simulate
from tests.support.workspaces import built

pytestmark = pytest.mark.study

SEEDS = range(10)
CALM_SEEDS = range(30)
CALM = ("no crisis", "growing")


@pytest.fixture(scope="module")
def marts(tmp_path_factory):
    root, entries = tmp_path_factory.mktemp("hard"), {}
    for name in BOOKS:
        entries |= portfolios(root, name, CALM_SEEDS if name in CALM else SEEDS)
    for name, base, settings in (
        *(
            (f"off by {shift} {seed}", f"growing {seed}", {"current_conditions": shift})
            for shift in (0.1, -0.1)
            for seed in range(3)
        ),
        ("recent", "recent crisis 0", {"current_conditions": "recent"}),
    ):
        entries[name] = entries[base] | {"settings": entries[base]["settings"] | settings}
    return built(root, {"portfolios": entries, "settings": LITTLE_MAI})


def mean_error(marts, name, column, truth, segment="(all)"):
    """The estimate less the truth, on average over the seeds."""
    errors = []
    for seed in SEEDS:
        loans = simulate(name, seed)[1]
        own = loans if segment == "(all)" else loans[loans["segment"] == segment]
        errors.append(marts.one("long_run_lgd", portfolio=f"{name} {seed}", segment=segment)[column] - truth(own))
    print(f"measured: {name}, {segment}, {column}: {100 * np.mean(errors):+.1f} points")
    return np.mean(errors)


@pytest.mark.parametrize("name", ["recent crisis", "old crisis", "thin segment", "after write-off"])
def test_long_run_lgd(marts, name):
    assert abs(mean_error(marts, name, "long_run_lgd", lambda loans: loans["lgd"].mean())) < 0.015


@pytest.mark.parametrize(
    ("name", "segment", "bound"),
    [("recent crisis", "(all)", 0.015), ("old crisis", "secured", 0.025), ("old crisis", "unsecured", 0.025)],
)
def test_downturn_lgd(marts, name, segment, bound):
    error = mean_error(marts, name, "downturn_lgd", lambda loans: loans.loc[loans["in_crisis"], "lgd"].mean(), segment)
    assert abs(error) < bound


def test_a_thin_segment_keeps_its_level(marts):
    assert abs(mean_error(marts, "thin segment", "long_run_lgd", lambda loans: loans["lgd"].mean(), "unsecured")) < 0.05
    errors = []
    for seed in SEEDS:
        loans = simulate("thin segment", seed)[1].query("segment == 'unsecured' and is_open").set_index("loan_id")
        found = marts("defaulted_exposures", portfolio=f"thin segment {seed}", segment="unsecured").set_index("loan_id")
        errors.append(found["elbe"] - residual_lgd(loans, loans["age"]))
    print(f"measured: thin segment, ELBE: {100 * pd.concat(errors).mean():+.1f} points")
    assert abs(pd.concat(errors).mean()) < 0.05


@pytest.mark.parametrize("seed", SEEDS)
def test_long_workouts_hold_capital_for_their_true_loss(marts, seed):
    loans, name = simulate("long workouts", seed)[1], f"long workouts {seed}"
    curve = marts("in_default_curves", portfolio=name, segment="(all)", method="eba")
    for age in (0, 12, 24, 48):
        assert curve["lgd_in_default"][age] >= residual_lgd(loans[loans["months"] > age], age).mean()
    assert marts.findings(name).loc["workouts_outlast_history", "severity"] == "warning"


@pytest.mark.parametrize(("names", "seeds"), [(CALM, CALM_SEEDS), (["after write-off"], SEEDS)])
def test_with_no_crisis_a_downturn_is_seldom_observed(marts, names, seeds):
    found = [marts("long_run_lgd", portfolio=f"{name} {seed}")["downturn_basis"] for name in names for seed in seeds]
    observed = sum((bases == "observed").any() for bases in found)
    print(f"measured: {names}: a downturn observed in {observed} of {len(found)}")
    assert observed < 0.1 * len(found)


def test_the_provision_backtest_has_its_size(marts):
    tests = marts.sql(
        "from provision_backtests where regexp_matches(portfolio, '^(no crisis|growing)') and segment <> '(all)'"
    )
    print(f"measured: {tests['is_rejected'].sum()} of {len(tests)} rejected; t {tests['t_statistic'].describe()}")
    assert tests["is_rejected"].count() >= 100
    assert 0.02 <= tests["is_rejected"].mean() <= 0.1


def test_it_rejects_an_elbe_that_is_ten_points_off(marts):
    tests = marts.sql("from provision_backtests where portfolio like 'off by %' and segment = '(all)'")
    assert list(tests["is_rejected"]) == [True] * 6
    assert list(tests["mean_shortfall"] > 0) == list(tests["portfolio"].str.contains("-"))


def test_no_curve_jumps_where_its_sample_turns_thin(marts):
    steps = marts.sql(
        """
        select
            abs(elbe - lag(elbe) over curve) as step,
            own_sample_size < 30 and lag(own_sample_size) over curve >= 30 as crosses
        from in_default_curves
        where method = 'eba' and segment <> '(all)' and regexp_matches(portfolio, '^(thin|old|no crisis|growing)')
        window curve as (partition by portfolio, segment order by months_in_default)
        qualify crosses
        """
    )["step"]
    print(f"measured: the largest of {len(steps)} steps at the crossing is {100 * steps.max():.1f} points")
    # Two segments lie 45 points apart. One month takes a few of 30 episodes away, which moves their mean by a few.
    assert len(steps) > 100
    assert steps.max() < 0.06


def test_recent_conditions_move_elbe_and_are_not_added_twice(marts):
    plain, shifted = (
        marts.one("in_default_curves", portfolio=name, segment="(all)", method="eba", months_in_default=0)
        for name in ("recent crisis 0", "recent")
    )
    assert shifted["elbe"] == pytest.approx(plain["elbe"] + plain["downturn_add_on"])
    assert shifted["lgd_in_default"] == pytest.approx(plain["lgd_in_default"])
    assert plain["downturn_add_on"] > 0.15
    assert "recent_defaults_depart" in marts.findings("recent crisis 0").index
    assert "recent_defaults_depart" not in marts.findings("recent").index
