"""What a forecaster knew at one origin."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from models_py.arrays import Floats
from models_py.forecasting.relations import MAX_GRANGER_LAGS, granger_p_values

MIN_HISTORY = 30
MAX_HISTORY = 240
MAX_BRIDGED_GAP = 2
_MAX_PREDICTORS, _MAX_SIBLINGS, _MAX_CANDIDATES = 2, 3, 6


@dataclass(frozen=True)
class Target:
    """All on one calendar without holes, with NaN for what is missing.

    predictors: macro series, made stationary. siblings: the logits of the portfolio's other segments.
    """

    logit: pd.Series
    predictors: pd.DataFrame
    siblings: pd.DataFrame
    periods_a_year: int


@dataclass(frozen=True)
class Information:
    """`candidates` and `chosen` are predictors, best first. `partners` are levels for the VECM."""

    y: Floats
    candidates: pd.DataFrame
    chosen: pd.DataFrame
    partners: Floats
    p_values: dict[str, float]
    periods_a_year: int


def known_at(target: Target, origin: int) -> Information | None:
    """None if the unbroken history up to the origin is too short. Nothing after the origin is read."""
    window = slice(max(origin + 1 - MAX_HISTORY, 0), origin + 1)
    y = target.logit.iloc[window].ffill(limit=MAX_BRIDGED_GAP).to_numpy(float)
    y = y[np.flatnonzero(np.isnan(y)).max(initial=-1) + 1 :]
    if len(y) < MIN_HISTORY or np.isnan(target.logit.iloc[origin]):
        return None

    def complete(frame: pd.DataFrame) -> pd.DataFrame:
        # A differenced series has no first value, and no model reads one.
        recent = frame.iloc[window].ffill(limit=MAX_BRIDGED_GAP).tail(len(y)).bfill(limit=1)
        values = recent.to_numpy(float)
        return recent.loc[:, np.isfinite(values).all(axis=0) & (values.std(axis=0) > 1e-12)]

    predictors, siblings, changes = complete(target.predictors), complete(target.siblings).to_numpy(), np.diff(y)
    lags = min(MAX_GRANGER_LAGS, len(y) // 10)
    # Nine tries at a predictor are paid for with Bonferroni's correction.
    p_values = {
        str(name): min(1.0, lags * float(granger_p_values(changes, column.to_numpy()[1:], lags).min()))
        for name, column in predictors.items()
    }
    ranked = sorted(p_values, key=p_values.__getitem__)
    chosen = predictors[[name for name in ranked if p_values[name] < 0.05][:_MAX_PREDICTORS]]
    if siblings.shape[1]:
        closeness = np.abs((changes - changes.mean()) @ np.diff(siblings, axis=0)) / np.diff(siblings, axis=0).std(
            axis=0
        )
        partners = siblings[:, np.argsort(-closeness, kind="stable")[:_MAX_SIBLINGS]]
    else:
        partners = predictors[ranked[:_MAX_PREDICTORS]].to_numpy().cumsum(axis=0)
    return Information(y, predictors[ranked[:_MAX_CANDIDATES]], chosen, partners, p_values, target.periods_a_year)
