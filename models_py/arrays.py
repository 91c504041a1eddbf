"""Array types, and the few helpers that every subject needs."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Booleans = NDArray[np.bool_]


def least_squares(regressors: Floats, targets: Floats) -> tuple[Floats, Floats]:
    """Coefficients and residuals. Thousands of small fits cannot afford statsmodels' result objects."""
    coefficients = np.linalg.lstsq(regressors, targets, rcond=None)[0].astype(float)
    return coefficients, targets - regressors @ coefficients


def with_constant(columns: Floats) -> Floats:
    return np.column_stack([np.ones(len(columns)), columns])
