"""How a trained network's curve moves with unemployment, as slopes that cannot point the wrong way.

A scenario cannot go through the network itself. Unemployment turns after losses do, so earlier years get negative
weights, and the borrowed inputs jump whenever other years become the analogues. Either can make a crisis lower ELBE.
"""

from collections.abc import Callable

import numpy as np
import pandas as pd
from scipy.optimize import nnls

from models_py.arrays import Floats, least_squares
from models_py.network.cohorts import Cohorts

# A forecast lies up to three years ahead, so a scenario moves its default year and the two before.
_YEARS = 3
_X1, _X2, _X8 = 0, 1, 7
# A link must move the mean curve by this much over the whole range of unemployment seen. Less is the base, renamed.
_LEAST_EFFECT = 0.001


def unemployment_slopes(
    cohorts: Cohorts, predict: Callable[[pd.DataFrame, Floats], Floats], keys: pd.DataFrame, x: Floats
) -> pd.DataFrame:
    """Slopes by entity, years before default and month. `keys` and `x` are one base forecast for each entity.

    Each is run again with the unemployment of every past year, and its curves are regressed on that.
    """
    past = cohorts.x[np.unique(cohorts.keys["default_year"], return_index=True)[1]]
    probes = np.repeat(x[:, None], len(past), axis=1)
    probes[..., [_X1, _X2, _X8]] = past[:, [_X1, _X2, _X8]]
    curves = predict(keys.iloc[np.repeat(np.arange(len(keys)), len(past))], np.vstack(list(probes)))
    # x8 is the mean of the default year and the one before.
    unemployment = np.column_stack([2 * past[:, _X8] - past[:, _X1], past[:, _X1], past[:, _X2]])
    tables = []
    for entity, own in zip(keys["entity"], np.split(curves, len(keys)), strict=True):
        fitted, kept = signed_slopes(unemployment, own)
        cells = pd.MultiIndex.from_product([range(_YEARS), cohorts.months], names=["years_before", "months_in_default"])
        tables.append(
            cells.to_frame(index=False).assign(entity=entity, fitted_slope=fitted.ravel(), slope=kept.ravel())
        )
    return pd.concat(tables, ignore_index=True)


def signed_slopes(unemployment: Floats, curves: Floats) -> tuple[Floats, Floats]:
    """Slopes as (years before, months): free, and refitted with none below zero. Rows are years, in order.

    Changes are regressed on changes. In levels, the years of high unemployment after a crisis cancel its onset.
    """
    design, moves = np.diff(unemployment, axis=0), np.diff(curves, axis=0)
    design[np.abs(design) < 1e-9] = 0
    fitted = least_squares(design, moves)[0]
    # Links are judged on the mean over ages, so that one noisy age cannot pose as one.
    is_linked = nnls(design, moves.mean(axis=1))[0] * np.ptp(unemployment, axis=0) >= _LEAST_EFFECT
    kept = np.zeros_like(fitted)
    # Without the default year's own, a link to an earlier year is only the cycle turning back.
    if is_linked[0]:
        kept[is_linked] = np.column_stack([nnls(design[:, is_linked], move)[0] for move in moves.T])
    return fitted, kept
