"""The link from a scenario's variables to a rate."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy.signal import lfilter

from models_py.forecasting.conditional import fit_link, impact


def wandering(rng, periods, columns, momentum=0.5):
    return pd.DataFrame(lfilter([1], [1, -momentum], rng.normal(size=(periods, columns)), axis=0).cumsum(axis=0))


@pytest.fixture(scope="module")
def economy():
    noise = wandering(np.random.default_rng(1), 200, 3)
    states = noise[[0, 1]].set_axis(["jobless", "prices"], axis=1)
    return 2 * states["jobless"] - states["prices"] + 0.3 * noise[2], states


def test_slopes_equal_statsmodels_and_build_up_over_half_a_year(economy):
    y, states = economy
    link = fit_link(y, states, {"jobless": 1, "prices": -1}, 4)
    expected = sm.OLS(y.diff(4), sm.add_constant(states.rolling(2, 1).mean().diff(4)), missing="drop").fit().params
    assert [term.slope for term in link.values()] == pytest.approx(list(expected[1:]))
    assert link["jobless"].conclusion == "clear link"
    found = impact(link, pd.DataFrame({"jobless": [1.0, 1, 0]}), 4)
    assert found == pytest.approx(expected["jobless"] * np.array([0.5, 1, 0.5]))


def test_a_slope_against_its_direction_is_zero_and_leaves_no_figure(economy):
    link = fit_link(*economy, {"jobless": -1, "prices": -1}, 4)
    assert (link["jobless"].slope, link["jobless"].is_against_direction) == (0, True)
    assert np.isnan(impact(link, pd.DataFrame({"jobless": [1.0, 2], "prices": 0.0}), 4)).all()
    assert impact(link, pd.DataFrame({"jobless": [0.0, 0]}), 4).tolist() == [0, 0]


@pytest.mark.parametrize("variables", [1, 5])
@pytest.mark.parametrize(("periods", "year", "momentum"), [(40, 4, 0), (100, 4, 0.5), (120, 12, 0.9)])
def test_unrelated_series_are_seldom_called_a_clear_link(variables, periods, year, momentum):
    rng, clear = np.random.default_rng(2), 0
    for _ in range(300):
        series = wandering(rng, periods, variables + 1, momentum)
        clear += any(term.is_clear for term in fit_link(series.pop(0), series, {}, year).values())
    print(f"measured: {clear / 300:.3f} called clear with {variables} in {periods} periods")
    assert clear / 300 <= 0.08
