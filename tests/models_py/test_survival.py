"""The saved values are from R's survival 3.5.3:

i <- 0:119; loan <- i %/% 3; a <- sin(loan); b <- as.numeric(loan %% 3 == 0)
month <- 1 + (7 * i) %% 9 + 3 * (a < 0); event <- i %% 4 != 0; w <- 0.1 + (i %% 7) / 10
fit <- coxph(Surv(month, event) ~ a + b, weights = w, cluster = loan, ties = "breslow")
"""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from sksurv.metrics import concordance_index_censored

from models_py.survival.bins import find_bins
from models_py.survival.calibration import Calibration, c_index
from models_py.survival.cox import Cox, SurvivalRows, log_rank
from models_py.survival.forest import Forest, ForestShape
from models_py.survival.horizons import Horizons
from models_py.survival.multistate import Multistate
from models_py.survival.selection import select_drivers
from models_py.survival.suite import Options, Suite
from tests.support.survival_data import cox_rows, sample


def test_cox_matches_r():
    fit = Cox.fit(cox_rows(), 12)
    assert fit.coefficients == pytest.approx([0.5856858785039, 0.1319636336688], abs=1e-7)
    assert fit.std_errors == pytest.approx([0.0824382455707, 0.1414916434018], abs=1e-7)
    # summary(survfit(fit, data.frame(a = 0.5, b = 1), stype = 1), times = c(1, 4, 9))
    curve = fit.curves(np.array([[0.5, 1]]))[0]
    assert curve[[1, 4, 9]] == pytest.approx([0.9225740623107, 0.742668457535, 0.1328811559617], abs=1e-7)


def test_ridge_matches_r():
    # ridge(a / weighted sd, b / weighted sd, theta = 0.1 * sum(w), scale = FALSE), scaled back
    assert Cox.fit(cox_rows(), 12, penalty=0.1).coefficients == pytest.approx(
        [0.5034977559706, 0.1171389999925], abs=1e-6
    )


def test_log_rank_matches_r():
    # coxph(Surv(month, event) ~ b, weights = w, cluster = loan, ties = "breslow")$rscore
    rows = cox_rows()
    assert log_rank(replace(rows, x=rows.x[:, 1:]))[0] == pytest.approx(0.4221139391864)


def test_the_proportionality_check_finds_crossing_hazards_and_seldom_invents_them():
    def p_value(seed, shape):
        rng = np.random.default_rng(seed)
        group = rng.integers(2, size=400)
        month = np.ceil(30 * rng.weibull(np.where(group, shape, 1))).clip(max=100).astype(int)
        rows = SurvivalRows(group[:, None] * 1.0, month, month < 100, np.ones(400), np.arange(400))
        return Cox.fit(rows, 100).proportionality_p_values[0]

    assert p_value(0, shape=2) < 1e-4
    assert np.mean([p_value(seed, shape=1) < 0.05 for seed in range(100)]) <= 0.1


def test_selection_says_where_each_driver_fell():
    data = sample(1)
    report = select_drivers(data.drivers, data.lgd).report.set_index("driver")["dropped_at"].fillna("kept")
    assert sorted(report[["risk", "risk_again"]]) == ["correlation", "kept"]
    assert list(report[["grade", "noise", "always", "rare", "reference"]]) == [
        "kept",
        "univariate",
        "constant",
        "missing",
        "constant",
    ]


def test_bins_are_large_monotone_and_distinct():
    data = sample(2, 5000)
    risk = data.drivers["risk"].to_numpy()
    bins = find_bins(risk, data.lgd)
    groups = [data.lgd[np.searchsorted(bins.edges, risk) == place] for place in range(len(bins.edges) + 1)]
    intervals = [stats.norm.interval(0.95, group.mean(), stats.sem(group)) for group in groups]
    assert 3 <= len(groups) <= 10
    assert min(map(len, groups)) >= 500
    assert (np.diff(np.ravel(intervals)) > 0).all()
    lost, kept = np.array([(g.sum() / data.lgd.sum(), (1 - g).sum() / (1 - data.lgd).sum()) for g in groups]).T
    assert bins.information_value == pytest.approx((lost - kept) @ np.log(lost / kept), rel=0.02)
    assert find_bins(data.drivers["always"].to_numpy(), data.lgd) is None


def test_c_index_equals_scikit_survivals():
    rng = np.random.default_rng(3)
    lgd, predicted = rng.random(200), rng.integers(5, size=200) / 5
    assert c_index(lgd, predicted) == pytest.approx(concordance_index_censored(np.ones(200, bool), lgd, -predicted)[0])


def test_calibration_removes_each_quintiles_mean_error():
    predicted = np.linspace(0.1, 0.5, 100)
    lgd = predicted + np.repeat([0, 0.1, -0.1, 0.2, 0.3], 20)
    assert Calibration.fit(predicted, lgd)(predicted) == pytest.approx(lgd)


def test_horizons_on_straight_curves():
    curves = np.tile(np.linspace(1, 0, 11), (20, 1))
    terms = np.zeros((20, 0))
    horizons = Horizons.fit(curves, np.full(20, 0.3), terms, np.full(20, 4.0))
    assert horizons.month == 7
    readings = {
        name: horizons.read(name, curves, terms)[0] for name in ("percentile", "decile", "hybrid", "regression")
    }
    assert readings == pytest.approx({"percentile": 0.3, "decile": 0.3, "hybrid": 0.3, "regression": 0.6})
    assert horizons.residual(curves[:1], np.array([2]))[0] == pytest.approx(0.1 / 0.8)


def test_multistate_on_a_book_with_two_known_fates():
    data = sample(4, 1000)
    is_cured = np.arange(1000) % 4 == 0
    episodes = data.episodes.assign(age=np.where(is_cured, 3, 12), outcome=np.where(is_cured, "cured", "liquidated"))
    data = replace(data, episodes=episodes, residuals=data.residuals.assign(residual_lgd=np.where(is_cured, 0, 0.8)))
    model = Multistate.fit(data, np.zeros((1000, 1)), seed=0)
    at_default, later = (model.predict(np.zeros((1, 1)), np.zeros(1), age).iloc[0] for age in (None, np.array([6])))
    assert list(at_default) == pytest.approx([0.6, 0.25, 9.75], rel=0.02)
    assert list(later) == pytest.approx([0.8, 0, 6], rel=0.02, abs=0.01)


def squared_errors(suite, test):
    return {model: np.mean((lgd - test.lgd) ** 2) for model, lgd in suite.predict(test).items()}


def test_full_tuning_beats_the_mean_and_copes_with_unseen_and_missing_values():
    suite, test = Suite(sample(5, 800), Options(tuning="full", forest_trees=25)), sample(6)
    errors = squared_errors(suite, test)
    assert all(error < 0.85 * errors["mean"] for model, error in errors.items() if model not in ("mean", "cox"))
    assert errors["cox"] < errors["mean"]
    assert (len(suite.tuning), sum(row["is_chosen"] for row in suite.tuning)) == (17, 2)
    strange = replace(test, drivers=test.drivers.assign(risk=np.nan, risk_again=1e9, grade="never seen"))
    assert all(np.isfinite(lgd).all() for lgd in suite.predict(strange).values())


def test_shuffled_outcomes_leave_no_model_better_than_the_mean():
    errors = squared_errors(Suite(sample(7, shuffle=True), Options()), sample(8, 6000, shuffle=True))
    assert min(errors.values()) >= 0.995 * errors["mean"]


def test_a_forests_curve_is_the_mean_of_its_trees():
    rows = cox_rows()
    forest = Forest.fit(rows, np.arange(120) // 3 % 5, 12, ForestShape(trees=15, min_leaf=3), seed=0)
    trees = np.array(list(forest.tree_curves(rows.x[::20])))
    assert trees.shape == (6, 15, 13)
    assert trees.std(axis=1).max() > 0.01
    np.testing.assert_allclose(trees.mean(axis=1), forest.curves(rows.x[::20]), atol=1e-6)
