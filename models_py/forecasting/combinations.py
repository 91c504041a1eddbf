"""Combine the models' forecasts at one origin, by their errors up to that origin."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import nnls

from models_py.arrays import Floats

COMBINATIONS = (
    "combination",
    "combination_equal",
    "combination_regression",
    "combination_inverse_mse_by_horizon",
    "combination_inverse_mse",
)
MIN_RECORD = 6
_MAX_DISTANCE = 3


@dataclass(frozen=True)
class Anchor:
    """A model that cannot explode: its place among the models, and its long-run RMSE at each horizon."""

    place: int
    rmse: Floats


def mean_squares(past: Floats, actual: Floats) -> Floats:
    """(horizons, models), NaN where a model's record is too short."""
    squares = (past - actual[:, :, None]) ** 2
    counts = np.isfinite(squares).sum(axis=0)
    return np.maximum(np.nansum(squares, axis=0) / np.where(counts >= MIN_RECORD, counts, np.nan), 1e-16)


def combine(now: Floats, past: Floats, actual: Floats, anchor: Anchor | None = None) -> tuple[Floats, Floats]:
    """Forecasts and their expected squared errors, both (horizons, COMBINATIONS).

    All are changes from their origin. now: (horizons, models). past: (record, horizons, models). actual:
    (record, horizons). Until there is a record to weigh by, the paper's weighted ones are the models' median.
    """
    mse = np.where(np.isfinite(now), mean_squares(past, actual), np.nan)
    forecasts = np.tile(np.nanmedian(now, axis=1)[:, None], len(COMBINATIONS))
    variances = np.full(forecasts.shape, np.nan)
    forecasts[:, 1] = np.nanmean(now, axis=1)
    for h, has_record in enumerate(np.isfinite(mse)):
        forecasts[h, 0], variances[h, 0] = _robustly(now[h], mse[h], anchor, h)
        if not has_record.any():
            continue
        own, values = mse[h, has_record], now[h, has_record]
        overall = np.nanmean(mse[:, has_record], axis=0)
        weightings = {1: np.ones_like(own), 3: 1 / own, 4: 1 / overall}
        for place, weights in weightings.items():
            variances[h, place] = np.average(own, weights=weights)
            if place != 1:
                forecasts[h, place] = np.average(values, weights=weights)
        forecasts[h, 2] = _by_regression(now[h], past[:, h], actual[:, h], forecasts[h, 2])
        variances[h, 2] = variances[h, 3]
    return forecasts, variances


def _robustly(now: Floats, mse: Floats, anchor: Anchor | None, h: int) -> tuple[float, float]:
    """The anchor, and the median of the better half of the models near it, weighted by inverse squared MSE."""
    is_used = np.isfinite(now)
    if anchor:
        # Neither a record nor a median is enough: one wild predictor throws half the models at once.
        is_used &= np.abs(now - now[anchor.place]) <= _MAX_DISTANCE * anchor.rmse[h]
    if np.isfinite(mse[is_used]).any():
        is_used &= mse <= np.nanmedian(mse[is_used])
    members = [(np.median(now[is_used]), mse[is_used].mean())]
    if anchor:
        members.append((now[anchor.place], mse[anchor.place]))
    values, squares = np.array(members).T
    # The two err together, so the better one deserves more than inverse MSE would give it.
    weights = squares**-2 if np.isfinite(squares).all() else None
    return float(np.average(values, weights=weights)), float(np.average(squares, weights=weights))


def _by_regression(now: Floats, past: Floats, actual: Floats, fallback: float) -> float:
    """With an intercept. Weights are kept non-negative, since the forecasts are nearly collinear."""
    past, actual = past[np.isfinite(actual)], actual[np.isfinite(actual)]
    is_used = np.isfinite(now) & np.isfinite(past).all(axis=0)
    if len(actual) < 2 * MIN_RECORD or not is_used.any():
        return fallback
    centre = past[:, is_used].mean(axis=0)
    weights = nnls(past[:, is_used] - centre, actual - actual.mean(), maxiter=1000)[0]
    return float(actual.mean() + (now[is_used] - centre) @ weights)
