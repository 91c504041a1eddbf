"""Estimates in a crisis, on thin data and on long workouts, against simulated futures."""

import numpy as np
import pandas as pd
import pytest

from tests.support.banks import LITTLE_MAI
from tests.support.hard_books import BOOKS, portfolios, residual_lgd, simulate
from tests.support.seeds import allowing_for_chance, study_and_twin
from tests.support.workspaces import built

pytestmark = pytest.mark.long

CALM = ("no crisis", "growing")


@pytest.fixture(scope="module", params=study_and_twin(range(10)))
def seeds(request):
    return request.param


@pytest.fixture(scope="module")
def marts(tmp_path_factory, seeds):
    root, entries = tmp_path_factory.mktemp("hard"), {}
    for name in BOOKS:
        entries |= portfolios(root, name, range(3 * len(seeds)) if name in CALM else seeds)
    for name, base, settings in (
        *(
            (f"off by {shift} {seed}", f"growing {seed}", {"current_conditions": shift})
            for shift in (0.1, -0.1)
            for seed in range(3)
        ),
        ("recent", "recent crisis 0", {"current_conditions": "recent"}),
        *((f"inferred {seed}", f"recent crisis {seed}", {"downturn_window": None}) for seed in seeds),
    ):
        entries[name] = entries[base] | {"settings": entries[base]["settings"] | settings}
    return built(root, {"portfolios": entries, "settings": LITTLE_MAI})


def true_lgd(loans):
    return loans["lgd"].mean()


def true_crisis_lgd(loans):
    return true_lgd(loans[loans["in_crisis"]])


def mean_error(marts, seeds, name, column, truth, segment="(all)", portfolio=None):
    """The estimate less the truth, on average over the seeds."""
    errors = []
    for seed in seeds:
        loans = simulate(name, seed)[1]
        own = loans if segment == "(all)" else loans[loans["segment"] == segment]
        found = marts.one("long_run_lgd", portfolio=f"{portfolio or name} {seed}", segment=segment)
        errors.append(found[column] - truth(own))
    print(f"measured: {portfolio or name}, {segment}, {column}: {100 * np.mean(errors):+.1f} points")
    return np.mean(errors)


@pytest.mark.parametrize("name", ["recent crisis", "old crisis", "thin segment", "after write-off"])
def test_long_run_lgd(marts, seeds, name):
    assert abs(mean_error(marts, seeds, name, "long_run_lgd", true_lgd)) < allowing_for_chance(0.015, seeds)


@pytest.mark.parametrize(
    ("name", "segment", "bound"),
    [("recent crisis", "(all)", 0.015), ("old crisis", "secured", 0.025), ("old crisis", "unsecured", 0.025)],
)
def test_downturn_lgd(marts, seeds, name, segment, bound):
    error = mean_error(marts, seeds, name, "downturn_lgd", true_crisis_lgd, segment)
    assert abs(error) < allowing_for_chance(bound, seeds)


def test_an_inferred_window_reaches_a_downturn_that_is_still_under_way(marts, seeds):
    error = mean_error(marts, seeds, "recent crisis", "downturn_lgd", true_crisis_lgd, portfolio="inferred")
    assert abs(error) < allowing_for_chance(0.015, seeds)


def test_a_thin_segment_keeps_its_level(marts, seeds):
    bound = allowing_for_chance(0.05, seeds)
    assert abs(mean_error(marts, seeds, "thin segment", "long_run_lgd", true_lgd, "unsecured")) < bound
    errors = []
    for seed in seeds:
        loans = simulate("thin segment", seed)[1].query("segment == 'unsecured' and is_open").set_index("loan_id")
        found = marts("defaulted_exposures", portfolio=f"thin segment {seed}", segment="unsecured").set_index("loan_id")
        errors.append(found["elbe"] - residual_lgd(loans, loans["age"]))
    print(f"measured: thin segment, ELBE: {100 * pd.concat(errors).mean():+.1f} points")
    assert abs(pd.concat(errors).mean()) < bound


def test_long_workouts_hold_capital_for_their_true_loss(marts, seeds):
    for seed in seeds:
        loans, name = simulate("long workouts", seed)[1], f"long workouts {seed}"
        curve = marts("in_default_curves", portfolio=name, segment="(all)", method="eba")
        for age in (0, 12, 24, 48):
            assert curve["lgd_in_default"][age] >= residual_lgd(loans[loans["months"] > age], age).mean()
        assert marts.findings(name).loc["workouts_outlast_history", "severity"] == "warning"


@pytest.mark.parametrize("names", [CALM, ("after write-off",)])
def test_with_no_crisis_a_downturn_is_seldom_observed(marts, names):
    rows = marts("long_run_lgd")
    found = [own["downturn_basis"] for name, own in rows.groupby("portfolio") if name.startswith(names)]
    observed = sum((bases == "observed").any() for bases in found)
    print(f"measured: {names}: a downturn observed in {observed} of {len(found)}")
    assert observed < 0.1 * len(found)


def test_the_provision_backtest_has_its_size(marts, seeds):
    tests = marts.sql(
        "from provision_backtests where regexp_matches(portfolio, '^(no crisis|growing)') and segment <> '(all)'"
    )
    print(f"measured: {tests['is_rejected'].sum()} of {len(tests)} rejected; t {tests['t_statistic'].describe()}")
    assert tests["is_rejected"].count() >= 10 * len(seeds)
    assert abs(tests["is_rejected"].mean() - 0.06) <= 0.04 * (10 / len(seeds)) ** 0.5


def test_it_rejects_an_elbe_that_is_ten_points_off(marts):
    tests = marts.sql("from provision_backtests where portfolio like 'off by %' and segment = '(all)'")
    assert list(tests["is_rejected"]) == [True] * 6
    assert list(tests["mean_shortfall"] > 0) == list(tests["portfolio"].str.contains("-"))


def test_no_curve_jumps_where_its_sample_turns_thin(marts, seeds):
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
    assert len(steps) > 10 * len(seeds)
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
