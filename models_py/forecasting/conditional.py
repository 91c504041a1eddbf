"""How far a scenario moves a series from its base forecast.

The series' change over a year is regressed on that of each variable's mean over the last half year. Arrears turn
before unemployment does, so a regression of levels with a lag finds the wrong sign, and a longer mean often does.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.optimize import nnls
from scipy.special import stdtr

from models_py.arrays import Floats

_LEVEL = 0.05
_MIN_YEARS = 3


@dataclass(frozen=True)
class Term:
    """`p_value` is that of the variable alone, times the number of variables that were tried."""

    slope: float
    t_statistic: float
    p_value: float
    is_against_direction: bool

    @property
    def is_clear(self) -> bool:
        return bool(self.slope) and self.p_value < _LEVEL

    @property
    def conclusion(self) -> str:
        if self.is_against_direction:
            return "slope against its direction set to zero"
        if not self.slope:
            return "left out"
        return "clear link" if self.is_clear else "weak link"


def _half(year: int) -> int:
    return max(year // 2, 1)


def _autocorrelations(values: Floats, lags: int) -> Floats:
    """From the first lag on. statsmodels has them, but takes seconds to import, which every month end would pay."""
    centred = values - values.mean()
    return np.correlate(centred, centred, "full")[len(values) : len(values) + lags] / (centred @ centred)


def correlation_test(x: Floats, y: Floats) -> tuple[float, float]:
    """The t statistic and two-sided p-value, on Bartlett's count of the independent periods that the two hold."""
    count = len(y)
    lags = np.arange(1, count // 2)
    x_memory, y_memory = (_autocorrelations(values, len(lags)) for values in (x, y))
    # A short sample understates memory, and its far lags are noise, so none may count against the near ones.
    overlap = 1 + 2 * np.maximum(x_memory * y_memory, 0).sum()
    freedom, r = max(count / overlap - 2, 1), np.clip(np.corrcoef(x, y)[0, 1], -1 + 1e-12, 1 - 1e-12)
    t_statistic = float(r * np.sqrt(freedom / (1 - r**2)))
    return t_statistic, float(2 * stdtr(freedom, -abs(t_statistic)))


def fit_link(
    y: pd.Series,
    states: pd.DataFrame,
    directions: Mapping[str, int],
    year: int,
    level: float = _LEVEL,
    min_years: int = _MIN_YEARS,
) -> dict[str, Term]:
    """A term for each variable that covers the series. Both are on unbroken calendars of `year` periods a year.

    A direction is 1 where up is worse, and -1 where down is. A variable without one enters only if its link is clear.
    """
    changes = y.diff(year).dropna()
    table = states.rolling(_half(year), min_periods=max(1, _half(year) - 1)).mean().diff(year).reindex(changes.index)
    table = table.loc[:, table.count() >= 0.8 * table.count().max()].dropna()
    table, target = table.loc[:, table.std() > 1e-9], changes[table.index].to_numpy(float)
    if table.empty or len(table) < min_years * year or not target.std():
        return {}
    t_statistics, p_values = np.array([correlation_test(table[name].to_numpy(float), target) for name in table]).T
    p_values = np.minimum(p_values * table.shape[1], 1)
    given = np.array([directions.get(name, 0) for name in table.columns])
    is_against = given * t_statistics < 0
    signs = np.where(given, given * ~is_against, np.sign(t_statistics) * (p_values < level))
    scales = signs / table.std().to_numpy()
    slopes = scales * nnls((table - table.mean()).to_numpy(float) * scales, target - target.mean())[0]
    return dict(zip(table.columns, map(Term, slopes, t_statistics, p_values, is_against), strict=True))


def impact(link: Mapping[str, Term], departures: pd.DataFrame, year: int) -> Floats:
    """The series' distance from its base at each step, given the variables' distance from theirs.

    It is NaN where the scenario moves only variables without a slope: that would be the base under another name.
    """
    means = departures.rolling(_half(year), min_periods=1).sum().to_numpy(float) / _half(year)
    slopes = np.array([link[name].slope if name in link else 0 for name in departures.columns])
    is_moved = (np.abs(means) > 1e-9).any(axis=0)
    return means @ slopes if slopes[is_moved].any() or not is_moved.any() else np.full(len(means), np.nan)
