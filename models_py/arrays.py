"""Array types, and the few helpers that every subject needs."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[Any]  # Of floats. numpy's stubs cannot follow that through `bincount`, `qr` or `vstack`.
Integers = NDArray[np.int64]
Booleans = NDArray[np.bool_]


def least_squares(regressors: Floats, targets: Floats) -> tuple[Floats, Floats]:
    """Coefficients and residuals. Thousands of small fits cannot afford statsmodels' result objects."""
    coefficients = np.linalg.lstsq(regressors, targets, rcond=None)[0].astype(float)
    return coefficients, targets - regressors @ coefficients


def triangle(columns: Floats) -> Floats:
    """R of the QR decomposition. With a regression's target last, its column holds what each regressor adds."""
    return np.asarray(np.linalg.qr(columns, mode="r"))


def with_constant(columns: Floats) -> Floats:
    return np.column_stack([np.ones(len(columns)), columns])
