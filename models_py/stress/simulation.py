"""Monte Carlo paths of the bad-loan rate."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import expit

from models_py.arrays import Booleans, Floats
from models_py.stress.autoregression import Autoregression, Regime

PERCENTILES = (0.01, 0.05, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99, 0.999, 0.9999)
# Small enough for a batch's state to stay in the processor's cache.
_BATCH = 4096


@dataclass(frozen=True)
class Start:
    """The last periods, oldest first, and the rate's logit in the last of them."""

    recent: Floats
    logit: float


def _step_matrix(regime: Regime, is_given: Booleans, given: Floats, shocks: Floats) -> Floats:
    """Maps [1, lags, standard normals] to the next period.

    A variable in `is_given` takes its value from `given`, or else its shock from `shocks`, in standard
    deviations. The other variables' shocks are drawn given the shocks that this implies.
    """
    covariance, mean = regime.covariance, regime.coefficients.T
    gain = covariance[:, is_given] @ np.linalg.inv(covariance[np.ix_(is_given, is_given)])
    implied = np.where(np.isnan(given)[:, None], 0, -mean)
    implied[:, 0] += np.where(np.isnan(given), shocks * np.sqrt(np.diag(covariance)), given)
    root = np.linalg.cholesky(covariance)
    return np.hstack([mean + gain @ implied[is_given], root - gain @ root[is_given]])


def simulate(
    model: Autoregression,
    start: Start,
    horizon: int,
    paths: int,
    seed: int,
    given: Floats | None = None,
    shocks: Floats | None = None,
    every_variable: Floats | None = None,
) -> Floats:
    """The rate's logit, (horizon, paths). `given` and `shocks` are (horizon, k), with NaN where a variable is free.

    `every_variable`, if given, is filled with all of them: (horizon, k, paths).
    """
    k, lags = start.recent.shape[1], model.lags
    free = np.full((horizon, k), np.nan)
    steps = [
        np.vstack(
            [
                _step_matrix(regime, ~np.isnan(values) | ~np.isnan(sizes), values, sizes)
                for regime in model.regimes.values()
            ]
        )
        for values, sizes in zip(free if given is None else given, free if shocks is None else shocks, strict=True)
    ]
    rng, logits = np.random.default_rng(seed), np.empty((horizon, paths))
    for first in range(0, paths, _BATCH):
        size = min(_BATCH, paths - first)
        state = np.empty((1 + k * lags + k, size))
        state[: 1 + k * lags] = np.append(1, start.recent[::-1][:lags])[:, None]
        switches = list(start.recent[-model.delay :, model.switch_column])
        for period, step in enumerate(steps):
            rng.standard_normal(out=state[-k:])
            values = step @ state
            if len(model.regimes) > 1:
                # Arithmetic is quicker than np.where on a mask that changes at random.
                values = values[k:] + (switches.pop(0) <= model.threshold) * (values[:k] - values[k:])
                switches.append(values[model.switch_column])
            state[1 + k : 1 + k * lags] = state[1 : 1 + k * (lags - 1)]
            state[1 : 1 + k] = values
            logits[period, first : first + size] = values[0]
            if every_variable is not None:
                every_variable[period, :, first : first + size] = values
    logits[0] += start.logit
    for period in range(1, horizon):
        logits[period] += logits[period - 1]
    return logits


def summarise(logits: Floats) -> pd.DataFrame:
    """Percentiles of the rate at each horizon. The Monte Carlo error is half the gap between neighbouring ranks."""
    shares, paths = np.array(PERCENTILES), logits.shape[1]
    spread = np.sqrt(shares * (1 - shares) / paths)
    ranks = (np.clip([shares - spread, shares, shares + spread], 0, 1) * (paths - 1)).round().astype(int)
    tables = []
    for horizon, row in enumerate(logits, 1):
        below, rate, above = expit(np.sort(row)[ranks])
        table = {"horizon": horizon, "percentile": shares, "rate": rate, "monte_carlo_error": (above - below) / 2}
        tables.append(pd.DataFrame(table).assign(mean_rate=expit(row).mean()))
    return pd.concat(tables, ignore_index=True)
