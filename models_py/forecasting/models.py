"""The single models. Each turns what was known at an origin into the logit at horizons 1, 2, ..."""

from collections.abc import Callable
from functools import partial

import numpy as np
from sklearn.linear_model import lars_path_gram
from statsmodels.tsa.adfvalues import mackinnonp
from statsmodels.tsa.tsatools import lagmat
from statsmodels.tsa.vector_ar.var_model import VAR
from statsmodels.tsa.vector_ar.vecm import VECM

from models_py.arrays import Floats, least_squares, triangle
from models_py.forecasting.damped_trend import forecast_damped_trend
from models_py.forecasting.information import Information
from models_py.forecasting.relations import cointegration_rank


class NotApplicableError(Exception):
    """The model needs something that this series lacks."""


def random_walk(known: Information, horizon: int) -> Floats:
    return np.full(horizon, known.y[-1])


def damped_trend(known: Information, horizon: int) -> Floats:
    return forecast_damped_trend(known.y, known.periods_a_year, horizon)


def _max_lags(known: Information) -> int:
    """A year and one period more, to catch a season, where the history allows."""
    return min(known.periods_a_year + 1, len(known.y) // 6)


def _trend(count: int, horizon: int, degree: int) -> Floats:
    return np.vander(np.arange(count + horizon) / count - 0.5, degree + 1)


def _is_stationary(y: Floats, degree: int, lags: int) -> bool:
    """Dickey-Fuller at 5% around the trend. A cubic takes the quadratic's critical values, the last tabulated."""
    changes = np.diff(y)
    x = np.column_stack([_trend(len(changes), 0, degree), lagmat(changes, lags), y[:-1]])[lags:]
    r = triangle(np.column_stack([x, changes[lags:]]))
    statistic = np.sign(r[-2, -2]) * r[-2, -1] / abs(r[-1, -1]) * np.sqrt(len(x) - x.shape[1])
    return bool(mackinnonp(statistic, ("c", "ct", "ctt")[min(degree, 2)]) < 0.05)


def arima(degree: int, known: Information, horizon: int) -> Floats:
    """ARIMA(p, d, 0) by least squares, with d by Dickey-Fuller and p by AIC. The trend is that of the level."""
    most = _max_lags(known)
    is_stationary = _is_stationary(known.y, degree, most)
    series = known.y if is_stationary else np.diff(known.y)
    count = len(series)
    trend = _trend(count, horizon, degree if is_stationary else degree - 1)
    x = np.hstack([trend[:count], lagmat(series, most)])
    gains = triangle(np.column_stack([x, series])[most:])[trend.shape[1] :, -1] ** 2
    squares = np.maximum(np.cumsum(gains[::-1])[::-1], 1e-300)
    lags = 1 + int(np.argmin(((count - most) * np.log(squares) + 2 * np.arange(most + 1))[1:]))
    coefficients = least_squares(x[lags:, : trend.shape[1] + lags], series[lags:])[0]
    values = list(series)
    for step in range(horizon):
        values.append(np.append(trend[count + step], values[: -lags - 1 : -1]) @ coefficients)
    return np.array(values[count:]) if is_stationary else known.y[-1] + np.cumsum(values[count:])


def var(known: Information, horizon: int) -> Floats:
    """In differences, with the predictors that Granger's test chose, or else the best. Lags by AIC, up to 3."""
    predictors = known.chosen if known.chosen.shape[1] else known.candidates.iloc[:, :1]
    if not predictors.shape[1]:
        raise NotApplicableError("no macro series covers its history")
    data = np.column_stack([np.diff(known.y), predictors.to_numpy()[1:]])
    model = VAR(data)
    fit = model.fit(max(1, model.select_order(3).aic))
    return np.asarray(known.y[-1] + fit.forecast(data[-fit.k_ar :], horizon)[:, 0].cumsum())


def vecm(deterministic: str, known: Information, horizon: int) -> Floats:
    """With the rank that Johansen's trace test finds. At rank 0 it is a VAR in differences."""
    if not known.partners.shape[1]:
        raise NotApplicableError("it has no other segment and no macro series")
    levels = np.column_stack([known.y, known.partners])
    rank = min(cointegration_rank(levels), levels.shape[1] - 1)
    fit = VECM(levels, k_ar_diff=1, coint_rank=rank, deterministic=deterministic).fit()
    return np.asarray(fit.predict(horizon)[:, 0])


def _lasso(x: Floats, y: Floats, weights: Floats) -> Floats:
    """The point on the LASSO path with the best BIC. A regressor's penalty is one over its weight."""
    gram, moments = (x * weights).T @ (x * weights), (x * weights).T @ y
    path = lars_path_gram(moments, gram, n_samples=len(y), method="lasso", max_iter=min(15, len(y) // 4))[2]
    squares = np.maximum(y @ y - 2 * moments @ path + (path * (gram @ path)).sum(axis=0), 1e-12)
    return np.asarray(weights * path[:, np.argmin(len(y) * np.log(squares) + np.log(len(y)) * (path != 0).sum(axis=0))])


def lasso_var(is_adaptive: bool, known: Information, horizon: int) -> Floats:
    """A VAR in differences on all candidates. The adaptive weights come from a ridge fit."""
    data = np.column_stack([np.diff(known.y), known.candidates.to_numpy()[1:]])
    centre, scale, k, lags = data.mean(axis=0), data.std(axis=0), data.shape[1], _max_lags(known)
    data = (data - centre) / scale
    # The target keeps all its lags, for its season; the predictors keep three.
    is_kept = (np.arange(k * lags) % k == 0) | (np.arange(k * lags) < 3 * k)
    x, y = lagmat(data, lags)[lags:, is_kept], data[lags:]
    ridge = np.linalg.solve(x.T @ x + np.eye(x.shape[1]), x.T @ y)
    weights = np.abs(ridge) if is_adaptive else np.ones_like(ridge)
    # Most predictors are dropped, and one that never reaches the target needs no equation of its own.
    coefficients, series_of = np.zeros_like(ridge), np.flatnonzero(is_kept) % k
    needed, fitted = {0}, set[int]()
    while needed - fitted:
        column = min(needed - fitted)
        coefficients[:, column] = _lasso(x, y[:, column], weights[:, column])
        fitted.add(column)
        needed.update(series_of[coefficients[:, column] != 0].tolist())
    rows = list(data[-lags:])
    for _ in range(horizon):
        rows.append(np.concatenate(rows[: -lags - 1 : -1])[is_kept] @ coefficients)
    return np.asarray(known.y[-1] + np.cumsum(np.array(rows[lags:])[:, 0] * scale[0] + centre[0]))


MODELS: dict[str, Callable[[Information, int], Floats]] = {
    "random_walk": random_walk,
    **{f"arima_{name}": partial(arima, n) for n, name in enumerate(("constant", "linear", "quadratic", "cubic"))},
    "var": var,
    "vecm_intercept": partial(vecm, "ci"),
    "vecm_trend": partial(vecm, "coli"),
    "lasso": partial(lasso_var, False),
    "adaptive_lasso": partial(lasso_var, True),
    "damped_trend": damped_trend,
}
