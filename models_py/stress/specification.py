"""Choose the delay, lag order and threshold as the paper does, and fit its four models."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from models_py.arrays import Floats, least_squares
from models_py.stress.autoregression import (
    Autoregression,
    Rows,
    fit_regimes,
    has_full_rank,
    misfit,
    search_thresholds,
)
from models_py.stress.linearity import Linearity, tsay_test

MAX_LAGS, MAX_DELAY = 4, 3


@dataclass(frozen=True)
class Choices:
    switch_column: int
    lags: int | None = None
    delay: int | None = None
    criterion: str = "aic"
    min_regime_share: float = 0.15


@dataclass(frozen=True)
class Specification:
    """`models` lacks the threshold ones where the rows cannot fill two regimes."""

    models: dict[str, Autoregression]
    rows: Rows
    linearity: dict[int, Linearity]
    bic_by_lags: dict[int, float]
    search: pd.DataFrame = field(default_factory=pd.DataFrame)


def _can_fit(rows: Rows) -> bool:
    return len(rows.y) >= 2 * rows.x.shape[1] + 10 and has_full_rank(least_squares(rows.x, rows.y)[1], rows.y)


def _linear_bic(rows: Rows) -> float:
    return float(misfit(least_squares(rows.x, rows.y)[1]) + np.log(len(rows.y)) * rows.x.shape[1] * rows.y.shape[1])


def specify(data: Floats, choices: Choices) -> Specification | None:
    """None if even a linear VAR cannot be fitted."""
    orders = [p for p in ([choices.lags] if choices.lags else range(1, MAX_LAGS + 1)) if _can_fit(Rows.of(data, p))]
    if not orders:
        return None

    def rows(lags: int, delay: int = 1, reach: int = 0) -> Rows:
        return Rows.of(data, lags, choices.switch_column, delay, reach)

    # Criteria are compared on the same rows: those that the longest lag or delay leaves.
    bic = {p: _linear_bic(rows(p, reach=max(orders))) for p in orders}
    lags = min(bic, key=bic.__getitem__)
    delays = sorted({*range(1, MAX_DELAY + 1), choices.delay or 1})
    linearity = {d: test for d in delays if (test := tsay_test(rows(lags, d, max(delays))))}
    delay = choices.delay or max(linearity, key=lambda d: linearity[d].statistic, default=1)

    searches = {p: search_thresholds(rows(p, delay, max(orders)), choices.min_regime_share) for p in orders}
    if threshold_bic := {p: float(search["bic"].min()) for p, search in searches.items() if len(search)}:
        bic, lags = threshold_bic, min(threshold_bic, key=threshold_bic.__getitem__)

    models = {"var1": Autoregression.linear(rows(lags)), "var2": Autoregression.linear(rows(lags), True)}
    search = search_thresholds(rows(lags, delay), choices.min_regime_share)
    if len(search):
        threshold = float(search.nsmallest(1, choices.criterion)["threshold"].iloc[0])
        for name, drops_own_lags in (("mtar1", False), ("mtar2", True)):
            regimes = fit_regimes(rows(lags, delay), threshold, drops_own_lags)
            models[name] = Autoregression(regimes, choices.switch_column, delay, threshold)
    return Specification(models, rows(lags, delay), linearity, bic, search)
