from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import LinearRegression

from models_py.network.cohorts import INPUTS, Cohorts
from models_py.network.layers import ARCHITECTURES, random_networks
from models_py.network.learners import Learner, mean_curve, ridge
from models_py.network.response import signed_slopes, unemployment_slopes
from tests.support.network_data import cohort_tables


@pytest.mark.parametrize("architecture", ARCHITECTURES)
def test_gradients_match_finite_differences(architecture):
    rng = np.random.default_rng(0)
    networks = random_networks(architecture, np.array([0.0, 0.4]), 17, 17, rng, spread=0.4)
    data = rng.normal(size=(2, 6, 17)), rng.random((6, 17)), rng.random((2, 6, 17)).round()
    for layer, gradient in zip(networks.weights, networks.gradients(*data), strict=True):
        differences = np.zeros_like(layer)
        for row, column in np.ndindex(layer.shape[1:]):
            for step in (1e-6, -1e-6):
                layer[:, row, column] += step
                differences[:, row, column] += networks.loss(*data) / (2 * step)
                layer[:, row, column] -= step
        np.testing.assert_allclose(gradient, differences, atol=1e-6, rtol=1e-5)


def cohorts(seed):
    """One entity, twelve years. Loss follows x8."""
    rng = np.random.default_rng(seed)
    inputs = pd.DataFrame(rng.random((12, 17)), columns=INPUTS).assign(entity="a", default_year=range(12), episodes=50)
    targets = [
        inputs.assign(months_in_default=month, elbe=0.2 + month / 40 + 0.3 * inputs["x8"]) for month in (1, 6, 12)
    ]
    return Cohorts.of(inputs, pd.concat(targets))


def predictions(table, is_known):
    networks = [
        Learner(table, name, 0).predict("D", [0.2], [is_known], table.keys, table.x)[0, 0] for name in ("adam", "paper")
    ]
    return np.array([*networks, ridge(table, is_known), mean_curve(table, is_known)])


def test_a_left_out_years_outcomes_reach_no_prediction():
    table, is_known = cohorts(1), np.arange(12) != 5
    before = predictions(table, is_known)
    table = replace(table, x=table.x.copy(), y=table.y.copy())
    table.y[5], table.x[5, 10:] = 0.99, 7
    np.testing.assert_allclose(predictions(table, is_known), before, atol=1e-9)


def test_with_one_entity_the_default_network_learns_a_clear_signal():
    table, is_known = cohorts(2), np.arange(12) % 4 != 1
    adam, _, _, mean = ((predictions(table, is_known) - table.y)[:, ~is_known] ** 2).mean(axis=(1, 2))
    assert adam < 0.3 * mean


def error_over_the_ridges(table, architecture):
    years = table.keys["default_year"].to_numpy()
    knowns, own = [years % 5 != fold for fold in range(5)], (years % 5, np.arange(len(years)))
    learner = Learner(table, "adam", 0)
    network = learner.predict(architecture, [0.2], knowns, table.keys, table.x)[:, 0][own]
    linear = np.array([learner.ridge(is_known).fitted for is_known in knowns])[own]
    return np.mean((network - table.y) ** 2) / np.mean((linear - table.y) ** 2)


@pytest.mark.parametrize("architecture", ["B", "D"])
def test_the_default_network_learns_a_bend_that_the_ridge_cannot(architecture):
    table = Cohorts.of(*cohort_tables(0, lambda past: 6 * np.maximum(past[:, :2].mean(axis=1) - 0.1, 0)))
    assert error_over_the_ridges(table, architecture) < 0.5


@pytest.mark.parametrize("seed", range(4))
def test_it_does_not_learn_the_noise_that_the_ridge_leaves(seed):
    table = Cohorts.of(*cohort_tables(seed, lambda past: past[:, 0], noise=0.04))
    assert error_over_the_ridges(table, "D") < 1.02


def test_slopes_equal_scikit_learns_with_and_without_the_sign():
    rng = np.random.default_rng(0)
    unemployment = rng.normal(0, 0.02, (30, 1)) + rng.normal(0.08, 0.01, (30, 3))
    curves = unemployment @ [[1, 2], [-0.6, -0.5], [0.8, 0.6]] + rng.normal(0, 0.002, (30, 2))
    for found, is_signed in zip(signed_slopes(unemployment, curves), (False, True), strict=True):
        peer = LinearRegression(positive=is_signed, fit_intercept=False)
        expected = peer.fit(np.diff(unemployment, axis=0), np.diff(curves, axis=0)).coef_.T
        np.testing.assert_allclose(found, expected, atol=1e-9)


@pytest.mark.parametrize(
    ("spread", "slopes"),
    [(0.02, [-1, -1, 0.1]), (0.02, [1e-4] * 3), (0, [1, 1, 1])],
    ids=["one age against the rest", "too slight to see", "unemployment never moved"],
)
def test_what_is_no_link(spread, slopes):
    unemployment = np.random.default_rng(0).normal(0.07, spread, (12, 1)).repeat(3, axis=1)
    assert not signed_slopes(unemployment, 0.5 + unemployment[:, :1] * slopes)[1].any()


def test_a_rebound_after_a_fall_is_no_link():
    unemployment = np.random.default_rng(0).normal(0.07, 0.02, (12, 3))
    assert not signed_slopes(unemployment, unemployment @ [[-1], [1], [1]])[1].any()


def slopes_of(table):
    def predict(keys, x):
        return Learner(table, "adam", 0).predict("D", [0.2], [np.ones(len(table.x), bool)], keys, x)[0, 0]

    is_last = (table.keys["default_year"] == 19).to_numpy()
    return unemployment_slopes(table, predict, table.keys[is_last].assign(default_year=20), table.x[is_last])


def test_the_slopes_recover_a_known_link():
    slopes = slopes_of(Cohorts.of(*cohort_tables(0, lambda past: 1.5 * past[:, 0] + 0.5 * past[:, 1], noise=0.002)))
    np.testing.assert_allclose(slopes["slope"], slopes["years_before"].map({0: 1.5, 1: 0.5, 2: 0}), atol=0.15)


@pytest.mark.parametrize("seed", range(4))
def test_losses_that_turn_before_unemployment_leave_no_slope_below_zero(seed):
    slopes = slopes_of(Cohorts.of(*cohort_tables(seed, lambda past: 2 * past[:, 0] - 1.5 * past[:, 1])))
    assert slopes["fitted_slope"].min() < -0.3
    assert slopes["slope"].min() == 0
    assert (slopes.query("years_before == 0")["slope"] > 0).all()
