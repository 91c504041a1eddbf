"""Tsay's test of a linear VAR against a threshold one (Journal of the American Statistical Association, 1998)."""

from dataclasses import dataclass

import numpy as np
from scipy import stats

from models_py.arrays import least_squares
from models_py.stress.autoregression import Rows


@dataclass(frozen=True)
class Linearity:
    statistic: float
    degrees_of_freedom: int
    p_value: float
    determinant_ratio: float


def tsay_test(rows: Rows, start: int | None = None) -> Linearity | None:
    """None if the rows are too few. `start` rows begin the recursion: by default three times the root of all."""
    count, terms = rows.x.shape
    start = start or max(round(3 * np.sqrt(count)), terms + 2)
    if count - start < rows.fewest_to_fit:
        return None
    order = np.argsort(rows.switch, kind="stable")
    x, y = rows.x[order] / np.abs(rows.x).max(axis=0), rows.y[order]
    inverses = np.linalg.pinv(np.cumsum(x[:, :, None] * x[:, None, :], axis=0)[start - 1 : -1], hermitian=True)
    moments = np.cumsum(x[:, :, None] * y[:, None, :], axis=0)[start - 1 : -1]
    gains = np.einsum("ti,tij->tj", x[start:], inverses)
    errors = y[start:] - np.einsum("tj,tjk->tk", gains, moments)
    errors /= np.sqrt(1 + (gains * x[start:]).sum(axis=1))[:, None]
    rest = least_squares(x[start:], errors)[1]
    log_ratio = np.linalg.slogdet(errors.T @ errors)[1] - np.linalg.slogdet(rest.T @ rest)[1]
    statistic, freedom = float((count - start - terms) * log_ratio), terms * y.shape[1]
    return Linearity(statistic, freedom, float(stats.chi2.sf(statistic, freedom)), float(np.exp(log_ratio)))
