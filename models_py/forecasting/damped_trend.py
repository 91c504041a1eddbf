"""A damped trend with a season. Its constants are fixed, so it has almost nothing to overfit."""

import numpy as np
from scipy.signal import lfilter

from models_py.arrays import Floats

_SLOPE_MEMORY, _DAMPING = 0.5, 0.8  # Each period.
_SEASON_MEMORY, _GAP_LEFT = 0.85, 0.9  # Each year.
# A change of more than this many median changes is a sale or a new definition, more than a trend.
_MAX_STEP = 5


def changes_ahead(y: Floats, horizon: int) -> Floats:
    """(periods, horizons): the change from each period to 1, 2, ... later, NaN beyond the end."""
    later = np.append(y, np.full(horizon, np.nan))[np.arange(len(y))[:, None] + np.arange(1, horizon + 1)]
    return np.asarray(later - y[:, None])


def _season(changes: Floats, periods_a_year: int) -> Floats:
    """The usual change at each place in the year, less the share of that pattern which noise would explain."""
    year, places = np.ones(periods_a_year), np.arange(len(changes)) % periods_a_year
    excess = changes - np.convolve(changes, year, "same") / np.convolve(np.ones(len(changes)), year, "same")
    weights = _SEASON_MEMORY ** (np.arange(len(changes))[::-1] / periods_a_year)
    totals = np.bincount(places, weights)
    pattern = np.bincount(places, weights * excess) / totals
    pattern -= pattern.mean()
    if not pattern.any():
        return np.asarray(pattern)
    years = totals**2 / np.bincount(places, weights**2)
    noise = np.average((excess - pattern[places]) ** 2, weights=weights) * np.mean(1 / (years - 1))
    return np.asarray(pattern * max(0, 1 - noise / pattern.var(ddof=1)))


def _expected_changes(y: Floats, periods_a_year: int, horizon: int) -> Floats:
    """(periods - 1, horizons): from each period but the first, with the season and the mean of all of `y`."""
    changes, steps = np.diff(y), np.arange(1, horizon + 1)
    season, places = _season(changes, periods_a_year), np.arange(len(changes))
    adjusted = changes - season[places % periods_a_year]
    most = _MAX_STEP * np.median(np.abs(adjusted))
    slopes = lfilter([1 - _SLOPE_MEMORY], [1, -_SLOPE_MEMORY], adjusted.clip(-most, most))
    seasonal = season[(places[:, None] + steps) % periods_a_year].cumsum(axis=1)
    reversion = np.outer(y.mean() - y[1:], 1 - _GAP_LEFT ** (steps / periods_a_year))
    return np.asarray(seasonal + np.outer(slopes, np.cumsum(_DAMPING**steps)) + reversion)


def forecast_damped_trend(y: Floats, periods_a_year: int, horizon: int) -> Floats:
    return np.asarray(y[-1] + _expected_changes(y, periods_a_year, horizon)[-1])


def damped_trend_errors(y: Floats, periods_a_year: int, horizon: int) -> list[Floats]:
    """Its errors over the whole history at each horizon, oldest first. No other model is cheap enough for that."""
    errors = changes_ahead(y, horizon)[1:] - _expected_changes(y, periods_a_year, horizon)
    return [errors[:-step, step - 1] for step in range(1, horizon + 1)]
