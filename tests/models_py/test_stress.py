import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.tsa.api import VAR

from models_py.stress.autoregression import Autoregression, Regime, Rows, fit_regimes, search_thresholds
from models_py.stress.linearity import tsay_test
from models_py.stress.run import stress_test
from models_py.stress.simulation import Start, simulate, summarise
from models_py.stress.specification import Choices, specify
from tests.support.paper_model import paper_model, paper_start
from tests.support.workspaces import SHARED, needs_shared

REFERENCE = SHARED / "reference"
CALM = np.array([[0.5, 0.1], [0.0, 0.6]])
STORMY = np.array([[-0.3, 0.5], [0.3, 0.2]])


def series(seed, count=200, low=CALM, delay=1):
    rng, data = np.random.default_rng(seed), np.zeros((count + 50, 2))
    for t in range(delay, len(data)):
        data[t] = (low if data[t - delay, 1] <= 0 else CALM) @ data[t - 1] + rng.normal(size=2)
    return data[50:]


@needs_shared
@pytest.mark.parametrize(
    ("file", "saved", "lags", "tolerance"),
    [
        ("barry", "tvar_barry_saved_fits", 1, 1e-8),
        ("barry", "tvar_barry_saved_fits", 2, 1e-8),
        ("zeroyld", "tvar_zeroyld_saved_output", 2, 1e-6),
    ],
)
def test_least_squares_reproduces_tsdyn(file, saved, lags, tolerance):
    data = pd.read_csv(REFERENCE / f"tsdyn/{file}.csv").iloc[: 100 if file == "zeroyld" else None, :2]
    expected = pd.read_csv(REFERENCE / f"tsdyn/{saved}.csv")
    expected = expected[expected["call"].str.contains(f"lag={lags}")]
    model = specify(data.to_numpy(), Choices(0, lags, 1, "least_squares", 0.1)).models["mtar1"]
    assert model.threshold == expected["threshold"].iloc[0]
    terms = ["Intercept", *(f"{name} -{lag}" for lag in range(1, lags + 1) for name in data)]
    for row in expected.itertuples():
        coefficients = model.regimes[{"Bdown": "low", "Bup": "high"}[row.regime]].coefficients
        equation = data.columns.get_loc(row.equation.removeprefix("Equation "))
        assert coefficients[terms.index(row.term), equation] == pytest.approx(row.coef, abs=tolerance)


def test_the_linear_var_equals_statsmodels():
    data = series(1)
    ours, theirs = Autoregression.linear(Rows.of(data, 2)).regimes["all"], VAR(data).fit(2)
    np.testing.assert_allclose(ours.coefficients, theirs.params)
    np.testing.assert_allclose(ours.std_errors, theirs.stderr)
    np.testing.assert_allclose(ours.covariance, theirs.sigma_u)
    assert ours.largest_root == pytest.approx(1 / np.abs(theirs.roots).min())
    # For the first variable, the generalised response is the Cholesky one.
    np.testing.assert_allclose(ours.impulse_responses(5)[:, :, 0], theirs.irf(5).orth_irfs[:, :, 0])


def test_the_restricted_model_drops_only_the_rates_own_lags():
    data = series(2)
    free, restricted = (Autoregression.linear(Rows.of(data, 1), drops).regimes["all"] for drops in (False, True))
    slope, constant = np.polyfit(data[:-1, 1], data[1:, 0], 1)
    assert restricted.coefficients[:, 0] == pytest.approx([constant, 0, slope])
    assert restricted.coefficients[:, 1] == pytest.approx(free.coefficients[:, 1])


def test_a_period_that_is_left_out_is_neither_outcome_nor_lag():
    data = series(3, 20)
    data[10] = np.nan
    assert set(range(20)) - set(Rows.of(data, 2).periods) == {0, 1, 10, 11, 12}


def test_the_aic_is_the_papers():
    rows = Rows.of(series(4), 1, switch_column=1)
    search = search_thresholds(rows, 0.15)
    assert (search["low_periods"].min(), search["low_periods"].max()) == (30, 169)
    parts = [regime.residuals for regime in fit_regimes(rows, search["threshold"][50]).values()]
    expected = sum(len(part) * np.log(np.linalg.det(np.cov(part.T, bias=True))) + 2 * 2 * 3 for part in parts)
    assert search["aic"][50] == pytest.approx(expected)


def test_the_delay_lag_order_and_threshold_of_a_known_model_are_found():
    model = specify(series(5, 600, STORMY, delay=2), Choices(switch_column=1)).models["mtar1"]
    assert (model.delay, model.lags, model.threshold) == (2, 1, pytest.approx(0, abs=0.1))
    np.testing.assert_allclose(model.regimes["low"].coefficients[1:].T, STORMY, atol=0.15)


@needs_shared
def test_tsays_test_matches_nts():
    lynx = np.log10(pd.read_csv(REFERENCE / "tsay/lynx.csv")[["lynx"]].to_numpy())
    for row in pd.read_csv(REFERENCE / "tsay/nts_thr_test_lynx.csv").itertuples():
        found = tsay_test(Rows.of(lynx, 2, delay=int(re.search(r"d=(\d)", row.call)[1])), start=30)
        assert found.determinant_ratio == pytest.approx(row.S0_over_S1)
        assert (found.statistic, found.degrees_of_freedom) == (pytest.approx(row.df2 * np.log(row.S0_over_S1)), row.df1)


def test_tsays_test_rejects_about_one_linear_series_in_twenty_and_most_threshold_ones():
    def rejected(low):
        return np.mean([tsay_test(Rows.of(series(seed, low=low), 1, 1)).p_value < 0.05 for seed in range(400)])

    size, power = rejected(CALM), rejected(STORMY)
    print("measured: Tsay", size, power)
    assert 0.025 <= size <= 0.075
    assert power > 0.8


@pytest.mark.parametrize(
    ("model", "spread", "independent"),
    [
        ("mtar2", -0.02, [4.01, 5.25, 7.74, 10.10]),
        ("var2", -0.02, [4.25, 5.45, 7.76, 9.86]),
        ("mtar2", 0.02, [2.62, 3.10, 4.36, 5.81]),
        ("var2", 0.02, [3.11, 4.01, 5.74, 7.34]),
    ],
)
def test_the_papers_coefficients_give_the_independent_percentiles(model, spread, independent):
    table = summarise(simulate(paper_model(model), paper_start(spread), 8, 1_000_000, seed=0)[-1:])
    found = 100 * table.set_index("percentile")["rate"][[0.5, 0.75, 0.95, 0.99]]
    print("measured:", model, spread, found.round(2).tolist())
    assert list(found) == pytest.approx(independent, rel=0.02)


def white_noise(covariance):
    return Autoregression({"all": Regime(np.zeros((3, 2)), np.array(covariance), None, None)})


def test_a_given_path_conditions_the_other_shocks():
    model, start = white_noise([[4, 1.2], [1.2, 1]]), Start(np.zeros((1, 2)), 0.0)
    for conditions in ({"given": np.array([[np.nan, 2.0]])}, {"shocks": np.array([[np.nan, 2.0]])}):
        logits = simulate(model, start, 1, 200_000, 0, **conditions)
        assert (logits.mean(), logits.var()) == pytest.approx((2.4, 4 - 1.2**2), rel=0.01)


def test_lags_and_the_delayed_regime_follow_each_path():
    # Without noise: the second variable counts up from -1, and the first copies its own second lag, plus 10 if low.
    high = np.array([[0, 1], [0, 0], [0, 1], [1, 0], [0, 0]], float)
    low = high.copy()
    low[0, 0] = 10
    regimes = {name: Regime(values, 1e-20 * np.eye(2), None, None) for name, values in (("low", low), ("high", high))}
    model = Autoregression(regimes, switch_column=1, delay=2, threshold=0.5)
    logits = simulate(model, Start(np.array([[1.0, -2], [2, -1]]), 0.0), 4, 1, 0)
    assert np.diff(logits[:, 0], prepend=0) == pytest.approx([11, 12, 21, 12])


def test_the_monte_carlo_error_is_the_spread_of_repeated_runs():
    model, start = white_noise(np.eye(2)), Start(np.zeros((1, 2)), -3.0)
    runs = pd.concat(
        summarise(simulate(model, start, 1, 10_000, seed)).query("percentile == 0.95") for seed in range(100)
    )
    assert runs["rate"].mean() == pytest.approx(1 / (1 + np.exp(3 - stats.norm.ppf(0.95))), rel=0.01)
    assert runs["monte_carlo_error"].mean() == pytest.approx(runs["rate"].std(), rel=0.2)


def findings_for(data):
    periods = pd.date_range("1990-01-01", periods=len(data), freq="QS")
    rows = [
        pd.DataFrame(
            {"position": n, "variable": name, "period": periods, "value": data[:, n], "level": -3.0, "is_fitted": True}
        )
        for n, name in enumerate(("rate", "spread"))
    ]
    settings = {"threshold": "spread", "lags": 1, "delay": 1, "criterion": "aic", "min_regime_share": 0.15, "seed": 0}
    settings |= {"horizon": 2, "paths": 1000, "period_months": 3, "origin": periods[-1], "backtest_from": []}
    outputs = stress_test(pd.DataFrame([settings]), pd.concat(rows), pd.DataFrame(columns=["scenario"]))
    return set(outputs["findings"].get("check_name", [])), set(outputs["percentiles"].get("model", []))


def test_what_cannot_be_trusted_is_said():
    assert findings_for(series(7, 12)) == ({"stress_too_short"}, set())
    assert findings_for(series(7) * [1, 0])[0] == {"stress_too_short"}
    findings, models = findings_for(series(7, 19))
    assert ("stress_one_regime" in findings, models) == (True, {"var1", "var2"})
    assert "stress_linear" in findings_for(series(7))[0]
    explosive = series(8, 400, np.array([[1.3, 0], [0, -0.5]]))
    assert {"stress_linear", "stress_explosive"} & findings_for(explosive)[0] == {"stress_explosive"}
