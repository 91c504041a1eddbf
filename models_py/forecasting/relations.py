"""How series move together: Granger's test, and Johansen's."""

from typing import Literal

import numpy as np
from scipy import linalg, special
from statsmodels.tsa.coint_tables import c_sjt
from statsmodels.tsa.tsatools import lagmat

from models_py.arrays import Floats, least_squares, triangle, with_constant

MAX_GRANGER_LAGS = 9


def granger_p_values(target: Floats, predictor: Floats, max_lags: int = MAX_GRANGER_LAGS) -> Floats:
    """The F-test at 1, 2, ... lags. statsmodels' equals it, but is too slow to run at every forecast origin."""
    own, other = lagmat(target, max_lags), lagmat(predictor, max_lags)
    ratios, freedoms, orders = [], [], np.arange(1, max_lags + 1)
    for lags in orders:
        regressors = with_constant(np.hstack([own[lags:, :lags], other[lags:, :lags]]))
        gains = triangle(np.column_stack([regressors, target[lags:]]))[:, -1] ** 2
        freedoms.append(len(regressors) - regressors.shape[1])
        ratios.append(gains[1 + lags : -1].sum() / lags / max(gains[-1] / freedoms[-1], 1e-300))
    return np.asarray(special.fdtrc(orders, freedoms, ratios))


def johansen(
    levels: Floats, restricted: Literal["none", "const", "trend"], extra: Floats | None = None
) -> tuple[Floats, Floats]:
    """Trace and largest-eigenvalue statistics for ranks 0, 1, ..., with one lagged difference.

    `restricted` is the term inside the long-run relation. statsmodels has the statistics only for `none`.
    """
    changes, count = np.diff(levels, axis=0), len(levels) - 2
    ones, time = np.ones((count, 1)), np.arange(count)[:, None]
    inside = [] if restricted == "none" else [ones if restricted == "const" else time]
    outside = [changes[:-1], *([] if restricted == "const" else [ones]), *([] if extra is None else [extra[2:]])]
    short, long = (least_squares(np.hstack(outside), z)[1] for z in (changes[1:], np.hstack([levels[1:-1], *inside])))
    correlations = linalg.svdvals(np.linalg.qr(short)[0].T @ np.linalg.qr(long)[0])
    largest = -count * np.log1p(-(correlations**2))
    return np.cumsum(largest[::-1])[::-1], largest


def cointegration_rank(levels: Floats) -> int:
    """The first rank that the trace test does not reject at 5%."""
    trace, count = johansen(levels, "none")[0], levels.shape[1]
    return next((rank for rank in range(count) if trace[rank] < c_sjt(count - rank, 0)[1]), count)
