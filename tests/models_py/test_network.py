from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from models_py.network.cohorts import INPUTS, Cohorts
from models_py.network.layers import ARCHITECTURES, random_networks
from models_py.network.learners import Learner, mean_curve, ridge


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
