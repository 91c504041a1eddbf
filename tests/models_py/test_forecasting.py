import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.special import logit
from scipy.stats import gmean
from statsmodels.tsa.api import VAR, AutoReg, adfuller
from statsmodels.tsa.stattools import grangercausalitytests
from statsmodels.tsa.vector_ar.vecm import coint_johansen, select_coint_rank

from models_py.forecasting import models, unit_roots
from models_py.forecasting.combinations import COMBINATIONS, Anchor, combine
from models_py.forecasting.damped_trend import damped_trend_errors, forecast_damped_trend
from models_py.forecasting.evaluation import SINGLE_MODELS, evaluate
from models_py.forecasting.information import Target, known_at
from models_py.forecasting.relations import cointegration_rank, granger_p_values, johansen
from models_py.forecasting.run import make_target
from models_py.forecasting.time_varying import forecast_time_varying
from tests.support.real_arrears import EVERY_ORIGIN, arrears_targets, backtests, last_origins, scores
from tests.support.real_scenarios import conditional_backtests, summary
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
    for columns in (levels, levels[:, :2], np.diff(levels, axis=0), target.predictors.cumsum().to_numpy()):
        assert cointegration_rank(columns) == select_coint_rank(columns, 0, 1).rank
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
    assert len(expected) == 3 * 17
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
    assert found["combination"] == 15
    assert found["combination_inverse_mse_by_horizon"] == pytest.approx(
        np.average([10, 20, 60], weights=[1, 1 / 4, 1 / 16])
    )
    assert found["combination_inverse_mse"] == pytest.approx(np.average([10, 20, 60], weights=[1 / 2, 1 / 5, 1 / 17]))
    halved = np.stack([actual / 2 + 1, np.ones((24, 2))], axis=2)
    assert combine(np.full((2, 2), 3.0), halved, actual)[0][0, 2] == pytest.approx(4)


def test_the_recommended_combination_on_paper():
    # The anchor is first. The last three had the best record, and now stray from it together.
    now, sizes = np.array([[1.0, 2, 3, 7, 8, 9, 11, 40, 50]]), np.array([3, 1, 1, 2, 4, 5, 0.1, 0.1, 0.1])
    past, actual = np.tile(sizes, (24, 1, 1)), np.zeros((24, 1))
    anchor = Anchor(0, rmse=np.array([3.0]))
    # The better half of the rest says 2, 3 and 7, with a mean MSE of 2. The anchor's is 9.
    assert combine(now, past, actual, anchor)[0][0, 0] == pytest.approx((3 / 4 + 1 / 81) / (1 / 4 + 1 / 81))
    assert combine(now, past, actual * np.nan, anchor)[0][0, 0] == (1 + 5) / 2


def test_an_exploding_model_with_a_perfect_record_does_not_move_the_combination(monkeypatch):
    target = simulated_target(6, 60)
    y = target.logit.to_numpy()

    def latest(last_forecast):
        def vecm(known, horizon):
            return y[len(known.y) : len(known.y) + 1] if len(known.y) < len(y) else np.array([last_forecast])

        monkeypatch.setitem(models.MODELS, "vecm_trend", vecm)
        return evaluate(target, 1, 0).forecasts.set_index("model")[["forecast", "lower", "upper"]]

    exploded, absent = latest(y[-1] + 2), latest(np.nan)
    assert list(exploded.loc["combination"]) == list(absent.loc["combination"])
    assert exploded["forecast"]["combination_inverse_mse"] > 5 * absent["forecast"]["combination_inverse_mse"]


def univariate(y):
    logits = pd.Series(y, pd.date_range("1980-01-01", periods=len(y), freq="QS"))
    return Target(logits, pd.DataFrame(index=logits.index), pd.DataFrame(index=logits.index), 4)


def test_the_band_widens_for_a_recent_crisis_and_remembers_an_old_one():
    shocks = np.random.default_rng(0).normal(0, 0.02, 120)

    def half_width(crisis):
        changes = shocks.copy()
        changes[crisis] *= 8
        found = evaluate(univariate(-3 + changes.cumsum()), 1, 0).forecasts.set_index("model").loc["random_walk"]
        return (logit(found["upper"]) - logit(found["lower"])) / 2

    # 70% of normal shocks lie within 1.04 standard deviations.
    assert half_width(slice(0)) == pytest.approx(1.04 * 0.02, rel=0.3)
    assert half_width(slice(96, 120)) == pytest.approx(1.04 * 0.16, rel=0.3)
    assert half_width(slice(0, 70)) > 2 * 1.04 * 0.02


def test_the_damped_trend_on_paper():
    # Yearly, so there is no season. The slope goes 0.5, 1.25, 1.125, and the mean is 2.
    y = np.array([0.0, 1, 3, 4])
    expected = [4 + 1.125 * 0.8 - 2 * 0.1, 4 + 1.125 * (0.8 + 0.64) - 2 * 0.19]
    assert forecast_damped_trend(y, 1, 2) == pytest.approx(expected)
    one, two = damped_trend_errors(y, 1, 2)
    assert one == pytest.approx([2 - (0.5 * 0.8 + 0.1), 1 - (1.25 * 0.8 - 0.1)])
    assert two == pytest.approx([3 - (0.5 * 1.44 + 0.19)])
    # A jump of 98 counts as five median changes in the slope, which goes 0.5, 0.75, 2.875.
    assert forecast_damped_trend(np.array([0.0, 1, 2, 100]), 1, 1) == pytest.approx([100 + 2.875 * 0.8 - 7.425])


@pytest.mark.parametrize(("periods_a_year", "count"), [(4, 61), (4, 62), (12, 125)])
def test_the_damped_trend_continues_a_true_season(periods_a_year, count):
    rng = np.random.default_rng(0)
    truth = np.resize(rng.normal(size=periods_a_year), count + 6)
    found = forecast_damped_trend(truth[:count] + rng.normal(0, 0.01, count), periods_a_year, 6)
    assert np.abs(found - truth[count:]).max() < 0.4 * truth.std()


def test_the_damped_trend_finds_little_season_in_a_random_walk():
    walks = np.random.default_rng(0).normal(size=(200, 49)).cumsum(axis=1)
    paths = np.array([forecast_damped_trend(y, 12, 24) for y in walks])
    # In the second year the trend has died out. Unshrunk means of four changes each would vary by 0.5.
    assert np.diff(paths[:, 12:]).std(axis=1).mean() < 0.2


def test_a_predictor_is_read_year_on_year_when_that_is_what_drives_the_rate():
    rng, calendar = np.random.default_rng(0), pd.date_range("2000-01-01", periods=180, freq="MS")
    level = pd.Series(rng.normal(size=180).cumsum() + np.resize(rng.normal(0, 3, 12), 180), calendar)
    yearly = level.diff(12)
    logits = (0.03 * yearly.shift() + rng.normal(0, 0.02, 180)).iloc[20:].cumsum()
    rows = pd.DataFrame({"period": calendar, "period_months": 1, "logit": logits, "change": level.diff()})
    targets = rows.iloc[20:].assign(series="rate", family="one", is_total=False)
    known = known_at(make_target("rate", targets, rows.assign(variable="sales")), 159)
    assert list(known.chosen) == ["sales (year on year)"]
    np.testing.assert_allclose(known.chosen.iloc[:, 0], yearly.iloc[20:])
    np.testing.assert_allclose(np.diff(known.partners[:, 0]), level.diff().iloc[21:])
    assert models.var(known, 1)[0] - known.y[-1] == pytest.approx(0.03 * yearly.iloc[-1], abs=0.015)


def test_unrelated_predictors_are_rarely_chosen():
    rng = np.random.default_rng(0)
    targets = [
        replace(simulated_target(seed, predictors=1), logit=univariate(rng.normal(size=100).cumsum()).logit)
        for seed in range(1, 301)
    ]
    assert np.mean([known_at(target, 99).chosen.shape[1] for target in targets]) <= 0.05


def test_the_lasso_follows_a_chain_of_predictors():
    # x1 moves x0, which moves the rate, so the second step needs x0's own equation.
    rng, target = np.random.default_rng(0), simulated_target(0, 240)
    first = target.predictors["x1"].copy()
    first.iloc[-1] = 3
    second = first.shift().fillna(0) + rng.normal(0, 0.3, 240)
    logits = (0.1 * second.shift().fillna(0) + rng.normal(0, 0.005, 240)).cumsum()
    known = known_at(replace(target, logit=logits, predictors=pd.DataFrame({"x0": second, "x1": first})), 239)
    assert np.diff(models.lasso_var(True, known, 2)) == pytest.approx([0.3], abs=0.04)


@needs_shared
@pytest.mark.slow
@pytest.mark.long
def test_on_one_real_series_the_combination_beats_the_random_walk_and_a_recession_raises_it(tmp_path):
    """The twin of the two studies below."""
    target = {"us_all_loans": arrears_targets(tmp_path)["us_all_loans"]}
    rows = backtests(target, 48).query("model == 'combination' and horizon == 1")
    assert scores(rows)["rmse_ratio"].item() < 1
    assert summary(conditional_backtests(target))["lowered"] == 0


@needs_shared
@pytest.mark.slow
@pytest.mark.study
def test_on_real_arrears_the_combination_beats_the_random_walk_and_its_band_covers(tmp_path):
    rows = backtests(arrears_targets(tmp_path), EVERY_ORIGIN).query("model == 'combination'")
    assert rows["series"].nunique() == 8
    ratios = scores(last_origins(rows)).groupby("horizon")["rmse_ratio"].agg(gmean)
    coverage = scores(rows).groupby("horizon")["coverage"].mean()
    print("measured: real arrears", ratios.round(3).tolist(), coverage.round(3).tolist())
    assert ratios[1] <= 0.82
    assert ratios[6] <= 0.92
    assert coverage.between(0.62, 0.78).all()


@needs_shared
@pytest.mark.slow
@pytest.mark.study
def test_on_real_arrears_a_recession_raises_the_forecast_and_the_true_path_beats_the_random_walk(tmp_path):
    rows = conditional_backtests(arrears_targets(tmp_path))
    found = summary(rows)
    print("measured:", found)
    assert rows["series"].nunique() == 6
    assert found["lowered"] == 0
    assert found["raised"] >= 0.9
    assert found["rmse_ratio"] <= 0.85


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
