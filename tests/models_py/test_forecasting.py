import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from statsmodels.tsa.api import VAR, AutoReg, adfuller
from statsmodels.tsa.stattools import grangercausalitytests
from statsmodels.tsa.vector_ar.vecm import coint_johansen

from models_py.forecasting import models, unit_roots
from models_py.forecasting.combinations import COMBINATIONS, combine
from models_py.forecasting.evaluation import SINGLE_MODELS, evaluate
from models_py.forecasting.information import Target, known_at
from models_py.forecasting.relations import granger_p_values, johansen
from models_py.forecasting.time_varying import forecast_time_varying
from tests.support.series import simulated_target
from tests.support.workspaces import SHARED, needs_shared

URCA = SHARED / "reference/urca"


def urca_series(expression):
    frame, column = re.search(r"(\w+)\$([\w.]+)", expression).groups()
    name = {"us": "us", "es": "spain", "nporg": "nelson_plosser"}[frame]
    values = pd.read_csv(URCA / f"input_{name}.csv")[column].dropna().to_numpy()
    return {"diff": np.diff, "log(": np.log}.get(expression[:4], np.asarray)(values)


@needs_shared
def test_unit_root_tests_match_urca():
    compared = 0
    for row in pd.read_csv(URCA / "unit_root_results.csv").itertuples():
        y, call, tolerance = urca_series(row.y), row.call, 1e-7
        trend, lags = "ct" if "trend" in call else "c", int(re.findall(r"\d+", call)[-1])
        if "ur.df" in call:
            found = unit_roots.adf(y, trend, lags)
        elif "ur.pp" in call:
            found, tolerance = unit_roots.phillips_perron(y, trend, lags), 0.01
        elif "DF-GLS" in call:
            found = unit_roots.df_gls(y, trend, lags)
        elif "P-test" in call:
            found = unit_roots.point_optimal(y, trend, lags)
            assert found.critical_value == row.cv5
        elif "ur.za" in call:
            found = unit_roots.zivot_andrews(y, "c" if "intercept" in call else "t" if "trend" in call else "ct", lags)
        elif '"tau"' in call:
            # With urca's own weights, which the product does not use.
            found = unit_roots.schmidt_phillips(y, lambda lag, lags: (2 * (lags - lag) / lags) ** 2)
            assert found.critical_value == row.cv5
        else:
            continue
        assert found.statistic == pytest.approx(row.statistic, abs=tolerance), (row.y, call)
        compared += 1
    assert compared == 73


def test_schmidt_phillips_has_the_right_size_and_some_power():
    rng = np.random.default_rng(0)
    walks = [unit_roots.schmidt_phillips(rng.normal(size=138).cumsum()) for _ in range(2000)]
    size = np.mean([test.statistic < test.critical_value for test in walks])
    print("measured: Schmidt-Phillips size", size)
    assert 0.025 <= size <= 0.075
    assert unit_roots.schmidt_phillips(rng.normal(size=138)).statistic < -3.04


@needs_shared
def test_johansen_matches_urca():
    for row in pd.read_csv(URCA / "johansen_results.csv").itertuples():
        name = {"us": "us", "es": "spain", "de": "denmark"}[row.call[6:8]]
        data, extra = pd.read_csv(URCA / f"input_{name}.csv").iloc[:, 1:], None
        if name == "denmark":
            data, extra = data.drop(columns="LPY"), np.eye(4)[np.arange(len(data)) % 4, :3] - 0.25
        trace, largest = johansen(data.to_numpy(), re.search(r'ecdet="(\w+)"', row.call)[1], extra)
        assert (trace if "trace" in row.call else largest)[row.h0_rank] == pytest.approx(row.statistic)


def test_johansen_and_granger_equal_statsmodels():
    target = simulated_target(1, siblings=2)
    levels = np.column_stack([target.logit, target.siblings])
    np.testing.assert_allclose(johansen(levels, "none")[0], coint_johansen(levels, 0, 1).lr1)
    pair = np.column_stack([np.diff(target.logit), target.predictors["x1"][1:]])
    expected = [result[0]["ssr_ftest"][1] for result in grangercausalitytests(pair, 9).values()]
    np.testing.assert_allclose(granger_p_values(*pair.T), expected)


@pytest.mark.parametrize("seed", range(4))
def test_arima_equals_statsmodels(seed):
    target = simulated_target(seed)
    known = known_at(target if seed % 2 else replace(target, logit=target.logit.diff().fillna(0) - 3), 99)
    is_stationary = adfuller(known.y, 13, "ct", autolag=None)[1] < 0.05
    data, trend = (known.y, "ct") if is_stationary else (np.diff(known.y), "c")
    lags = min(range(1, 14), key=lambda p: AutoReg(data, p, trend, hold_back=13).fit().aic)
    expected = AutoReg(data, lags, trend).fit().forecast(6)
    np.testing.assert_allclose(
        models.arima(1, known, 6), expected if is_stationary else known.y[-1] + expected.cumsum()
    )


def test_every_model_fits_and_the_ones_with_the_true_predictor_beat_the_random_walk():
    target = simulated_target(2, 160, siblings=2)
    assert list(known_at(target, 159).chosen) == ["x0"]
    found = evaluate(target, 1, 40)
    assert found.failures.empty
    actual = (1 / (1 + np.exp(-target.logit))).shift(-1)
    errors = found.forecasts["forecast"] - actual[found.forecasts["origin"]].to_numpy()
    rmse = np.sqrt((errors**2).groupby(found.forecasts["model"]).mean())
    assert set(rmse.index) == {*SINGLE_MODELS, *COMBINATIONS}
    assert (rmse[["var", "lasso", "adaptive_lasso", "time_varying", "combination"]] < 0.7 * rmse["random_walk"]).all()


def test_data_after_an_origin_changes_nothing_forecast_at_it():
    target, other, origin = simulated_target(3, 70, siblings=2), simulated_target(4, 70, siblings=2), 62
    parts = [(target.logit, other.logit), (target.predictors, other.predictors), (target.siblings, other.siblings)]
    changed = Target(*(pd.concat([old.iloc[: origin + 1], new.iloc[origin + 1 :]]) for old, new in parts), 12)
    cut = Target(*(old.iloc[: origin + 1] for old, _ in parts), 12)

    def made_at_origin(series, origins):
        forecasts = evaluate(series, 3, origins).forecasts
        return forecasts[forecasts["origin"] == target.logit.index[origin]].reset_index(drop=True)

    expected = made_at_origin(target, 8)
    assert len(expected) == 3 * 16
    assert expected["lower"].notna().all()
    pd.testing.assert_frame_equal(made_at_origin(changed, 8), expected)
    pd.testing.assert_frame_equal(made_at_origin(cut, 0), expected)


def test_a_model_that_fails_is_recorded_and_the_rest_go_on(monkeypatch):
    def singular(known, horizon):
        raise np.linalg.LinAlgError("Singular matrix")

    monkeypatch.setitem(models.MODELS, "var", singular)
    found = evaluate(simulated_target(5, 40), 2, 1)
    assert found.failures[["model", "reason"]].drop_duplicates().values.tolist() == [["var", "Singular matrix"]]
    assert set(found.forecasts["model"]) == {*SINGLE_MODELS, *COMBINATIONS} - {"var"}


def test_combinations_on_paper():
    # Three models whose errors were always 1, 2 and 4 at the first horizon, and all 1 at the second.
    actual = np.random.default_rng(0).normal(size=(24, 2))
    past = actual[:, :, None] + np.array([[1, 2, 4], [1, 1, 1]]) * np.resize([1, -1], 24)[:, None, None]
    found = dict(zip(COMBINATIONS, combine(np.tile([10.0, 20, 60], (2, 1)), past, actual)[0][0], strict=True))
    assert found["combination_equal"] == 30
    assert found["combination"] == pytest.approx(np.average([10, 20], weights=[1, 1 / 4]))
    assert found["combination_inverse_mse_by_horizon"] == pytest.approx(
        np.average([10, 20, 60], weights=[1, 1 / 4, 1 / 16])
    )
    assert found["combination_inverse_mse"] == pytest.approx(np.average([10, 20, 60], weights=[1 / 2, 1 / 5, 1 / 17]))
    halved = np.stack([actual / 2 + 1, np.ones((24, 2))], axis=2)
    assert combine(np.full((2, 2), 3.0), halved, actual)[0][0, 2] == pytest.approx(4)


def test_with_drifting_coefficients_the_time_varying_model_wins_and_its_band_covers():
    errors, is_covered = [], []
    for seed in range(15):
        rng, changes = np.random.default_rng(seed), np.zeros(200)
        x = rng.normal(size=200)
        for t, drift in enumerate(np.linspace(-1, 1, 200)[1:], 1):
            changes[t] = 0.7 * drift * changes[t - 1] + drift * x[t - 1] + rng.normal(0, 0.5)
        y = changes.cumsum()
        for origin in range(140, 199, 2):
            band = forecast_time_varying(y[: origin + 1], x[: origin + 1, None], 1)
            data = np.column_stack([changes, x])[: origin + 1]
            constant = y[origin] + VAR(data).fit(1).forecast(data[-1:], 1)[0, 0]
            errors.append((band.median[0] - y[origin + 1], constant - y[origin + 1]))
            is_covered.append(band.lower[0] <= y[origin + 1] <= band.upper[0])
    drifting, constant = np.sqrt(np.mean(np.square(errors), axis=0))
    print("measured: time-varying", drifting / constant, np.mean(is_covered))
    assert drifting < constant
    assert 0.6 <= np.mean(is_covered) <= 0.8
