"""Six tests of the null of a unit root. `arch` has four; the other two are written from their papers."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from arch.unitroot import ADF, DFGLS, PhillipsPerron, ZivotAndrews

from models_py.arrays import Floats, least_squares, with_constant

Trend = Literal["c", "ct"]


@dataclass(frozen=True)
class UnitRoot:
    """The null is rejected at 5% where the statistic is below the critical value."""

    statistic: float
    critical_value: float
    p_value: float = np.nan


def _from_arch(test: Any) -> UnitRoot:
    return UnitRoot(float(test.stat), float(test.critical_values["5%"]), float(test.pvalue))


def adf(y: Floats, trend: Trend, lags: int) -> UnitRoot:
    return _from_arch(ADF(y, lags=lags, trend=trend))


def phillips_perron(y: Floats, trend: Trend, lags: int) -> UnitRoot:
    return _from_arch(PhillipsPerron(y, lags=lags, trend=trend))


def df_gls(y: Floats, trend: Trend, lags: int) -> UnitRoot:
    return _from_arch(DFGLS(y, lags=lags, trend=trend))


def zivot_andrews(y: Floats, trend: Literal["c", "t", "ct"], lags: int) -> UnitRoot:
    """`trend` names what may break: the level, the slope or both."""
    return _from_arch(ZivotAndrews(y, lags=lags, trend=trend, trim=max(0.15, (lags + 4) / len(y))))


def _long_run_variance(y: Floats, max_lags: int) -> float:
    """From the Dickey-Fuller regression with the best BIC, with at least one lag if any is allowed."""
    changes, fits = np.diff(y), []
    for lags in range(min(1, max_lags), max_lags + 1):
        columns = [y[lags:-1], *(changes[lags - lag : -lag] for lag in range(1, lags + 1))]
        coefficients, residuals = least_squares(with_constant(np.column_stack(columns)), changes[lags:])
        count, squares = len(residuals), residuals @ residuals
        bic = count * (np.log(2 * np.pi * squares / count) + 1) + np.log(count) * (lags + 3)
        fits.append((bic, squares / (count - lags - 2) / (1 - coefficients[2:].sum()) ** 2))
    return float(min(fits)[1])


def point_optimal(y: Floats, trend: Trend, lags: int) -> UnitRoot:
    """Elliott, Rothenberg and Stock (Econometrica, 1996), with the critical values of their Table 1."""
    count, has_slope = len(y), trend == "ct"
    alpha = 1 - (13.5 if has_slope else 7) / count
    terms = np.vander(np.arange(1.0, count + 1), 1 + has_slope)
    near_differences = [np.concatenate([z[:1], z[1:] - alpha * z[:-1]]) for z in (terms, y)]
    alternative = (least_squares(*near_differences)[1] ** 2).sum()
    changes = np.append(0, np.diff(y))
    null = ((changes - has_slope * changes.mean()) ** 2).sum()
    critical = (5.72, 5.64, 5.66, 5.62) if has_slope else (2.97, 3.11, 3.17, 3.26)
    row = int(np.searchsorted([50, 100, 201], count, side="right"))
    return UnitRoot(float((alternative - alpha * null) / _long_run_variance(y, lags)), critical[row])


def bartlett(lag: int, lags: int) -> float:
    return 1 - lag / (lags + 1)


def schmidt_phillips(y: Floats, weight: Callable[[int, int], float] = bartlett) -> UnitRoot:
    """Their tau around a linear trend (Oxford Bulletin of Economics and Statistics, 1992), and their Table 1A."""
    count, changes, time = len(y), np.diff(y), np.arange(len(y))
    detrended = (y - y[0] - changes.mean() * time)[:-1]
    coefficients, residuals = least_squares(with_constant(detrended), changes)
    tau = coefficients[1] / np.sqrt(residuals @ residuals / (count - 3) / (len(detrended) * detrended.var()))
    errors = least_squares(with_constant(np.column_stack([y[:-1], time[1:]])), y[1:])[1]
    lags = int(12 * (count / 100) ** 0.25)
    long_run = errors @ errors + 2 * sum(weight(lag, lags) * errors[lag:] @ errors[:-lag] for lag in range(1, lags + 1))
    critical = (-3.18, -3.11, -3.06, -3.04, -3.02)[int(np.searchsorted([25, 50, 100, 500], count))]
    return UnitRoot(float(tau * np.sqrt(long_run / (errors @ errors))), critical)


TESTS: dict[str, Callable[[Floats], UnitRoot]] = {
    "adf": lambda y: adf(y, "c", 4),
    "phillips_perron": lambda y: phillips_perron(y, "c", 4),
    "df_gls": lambda y: df_gls(y, "c", 4),
    "ers_point_optimal": lambda y: point_optimal(y, "c", 4),
    "schmidt_phillips": schmidt_phillips,
    "zivot_andrews": lambda y: zivot_andrews(y, "ct", 4),
}
