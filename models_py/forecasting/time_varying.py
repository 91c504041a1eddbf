"""A Bayesian VAR in levels whose parameters drift.

Old periods are forgotten at a constant rate, and the prior takes their place (stabilised forgetting), so the
posterior is in closed form. The prior is a random walk for the target and white noise for the predictors.
"""

from dataclasses import dataclass

import numpy as np
from scipy.signal import lfilter

from models_py.arrays import Floats

FORGETTING = (1.0, 0.99, 0.97, 0.94, 0.9)
_VARIANCE_FORGETTING = 0.97
_DRAWS = 500
# Prior standard deviations, in units of each equation's shock and each regressor's spread.
_PRIOR_CONSTANT, _PRIOR_LEVEL, _PRIOR_OWN, _PRIOR_OTHER = 0.3, 0.2, 0.5, 0.25


@dataclass(frozen=True)
class Band:
    """The median and the 15th and 85th percentiles, at each horizon."""

    median: Floats
    lower: Floats
    upper: Floats


def _discounted_sums(values: Floats, factor: float) -> Floats:
    return np.asarray(lfilter([1], [1, -factor], values, axis=0))


def forecast_time_varying(y: Floats, predictors: Floats, horizon: int, seed: int = 0) -> Band:
    """Two lags in levels, written as the change on the last level and the last changes."""
    scale, centre, spread = np.diff(y).std(), y.mean(), y.std()
    if not scale > 0:
        raise ValueError("the series never changes")
    z = np.column_stack([np.diff(y) / scale, ((predictors - predictors.mean(axis=0)) / predictors.std(axis=0))[1:]])
    x = np.column_stack([np.ones(len(z)), (y[1:] - centre) / spread, z])
    prior = np.diag(
        1 / np.array([_PRIOR_CONSTANT, _PRIOR_LEVEL, _PRIOR_OWN, *[_PRIOR_OTHER] * predictors.shape[1]]) ** 2
    )

    def filtered(factor: float) -> tuple[float, Floats, Floats, Floats]:
        inverse = np.linalg.inv(prior + _discounted_sums(x[:-1, :, None] * x[:-1, None, :], factor))
        means = inverse @ _discounted_sums(x[:-1, :, None] * z[1:, None, :], factor)
        inflation = 1 + np.einsum("ti,tij,tj->t", x[1:-1], inverse[:-1], x[1:-1]) / factor
        errors = (z[2:] - np.einsum("ti,tik->tk", x[1:-1], means[:-1])) / np.sqrt(inflation)[:, None]
        misfit = len(errors) * np.log((errors[:, 0] ** 2).mean()) + np.log(inflation).sum()
        return misfit, means[-1], inverse[-1] / factor, errors

    # The rate of forgetting is the one that has predicted the target best so far.
    _, mean, uncertainty, errors = min(map(filtered, FORGETTING), key=lambda fit: fit[0])
    weights = _VARIANCE_FORGETTING ** np.arange(len(errors))[::-1]
    root = np.linalg.cholesky((errors.T * weights) @ errors / weights.sum() + 1e-12 * np.eye(z.shape[1]))

    rng = np.random.default_rng(seed)

    def mirrored(*shape: int) -> Floats:
        half = rng.standard_normal((_DRAWS // 2, *shape))
        return np.concatenate([half, -half]) @ root.T

    coefficients = mean + np.linalg.cholesky(uncertainty) @ mirrored(*mean.shape)
    state, levels = np.tile(x[-1], (_DRAWS, 1)), []
    for _ in range(horizon):
        state[:, 2:] = np.einsum("di,dik->dk", state, coefficients) + mirrored(z.shape[1])
        state[:, 1] += state[:, 2] * scale / spread
        levels.append(centre + spread * state[:, 1])
    return Band(*np.quantile(levels, [0.5, 0.15, 0.85], axis=1))
