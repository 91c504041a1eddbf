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
_MIN_SPREAD = 1e-12


@dataclass(frozen=True)
class Target:
    """All on one calendar without holes, with NaN for what is missing.

    predictors: macro series, made stationary, which may start earlier.
    siblings: the logits of the portfolio's other segments.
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


def _forms(variable: str, changes: Floats, before: Floats, periods_a_year: int) -> dict[str, Floats]:
    """The change over one period, and over a year. A change from `before` that is not known counts as the mean."""
    longer = np.concatenate([np.full(periods_a_year, np.nan), before, changes])
    yearly = np.convolve(np.nan_to_num(longer, nan=changes.mean()), np.ones(periods_a_year), "valid")[-len(changes) :]
    # A pure season has no yearly change.
    if periods_a_year == 1 or yearly.std() <= _MIN_SPREAD:
        return {variable: changes}
    return {variable: changes, f"{variable} (year on year)": yearly}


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
        return recent.loc[:, np.isfinite(values).all(axis=0) & (values.std(axis=0) > _MIN_SPREAD)]

    lead = len(target.predictors) - len(target.logit)
    before = target.predictors.iloc[: lead + origin + 1 - len(y)]
    predictors, siblings = complete(target.predictors.iloc[lead:]), complete(target.siblings).to_numpy()
    changes, lags = np.diff(y), min(MAX_GRANGER_LAGS, len(y) // 10)
    forms, p_values, variables = {}, {}, {}
    for variable, column in predictors.items():
        offered = _forms(str(variable), column.to_numpy(), before[variable].to_numpy(), target.periods_a_year)
        best = {name: float(granger_p_values(changes, values[1:], lags).min()) for name, values in offered.items()}
        name = min(best, key=best.__getitem__)
        # Nine tries at each of two forms are paid for with Bonferroni's correction.
        forms[name], p_values[name], variables[name] = offered[name], min(1.0, len(best) * lags * best[name]), variable
    ranked = sorted(p_values, key=p_values.__getitem__)
    candidates = pd.DataFrame({name: forms[name] for name in ranked[:_MAX_CANDIDATES]}, predictors.index)
    chosen = candidates.iloc[:, : min(sum(p < 0.05 for p in p_values.values()), _MAX_PREDICTORS)]
    if siblings.shape[1]:
        closeness = np.abs((changes - changes.mean()) @ np.diff(siblings, axis=0)) / np.diff(siblings, axis=0).std(
            axis=0
        )
        partners = siblings[:, np.argsort(-closeness, kind="stable")[:_MAX_SIBLINGS]]
    else:
        partners = predictors[[variables[name] for name in ranked[:_MAX_PREDICTORS]]].to_numpy().cumsum(axis=0)
    return Information(y, candidates, chosen, partners, p_values, target.periods_a_year)
