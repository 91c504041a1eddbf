"""How a segment's defaults and losses move in each of the history's own economies, from pools of like loans."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from models_py.arrays import Floats
from models_py.projection.characteristics import Characteristic
from models_py.projection.economy import Economy, is_within
from models_py.projection.engine import YEARLY, project
from models_py.projection.model import Model
from models_py.projection.severity import Severity, losses_in_default
from models_py.projection.terms import Driver, column

_POOLS = 100
YEARS = 2
_MONTHS_OF_A_RUN, _MOST_RUNS = 36, 300


def pools(amounts: Floats, risk: Floats) -> tuple[NDArray[np.intp], Floats]:
    """Loans in order of risk are cut into runs of equal amount. Each run's middle loan, and how many it stands for."""
    order = np.argsort(np.nan_to_num(risk), kind="stable")
    running = np.nan_to_num(amounts)[order].cumsum()
    if len(amounts) <= _POOLS or running[-1] <= 0:
        return order[:_POOLS], np.ones(min(len(order), _POOLS))
    chosen = order[np.searchsorted(running, (np.arange(_POOLS) + 0.5) / _POOLS * running[-1])]
    return chosen, running[-1] / _POOLS / amounts[chosen]


def past_economies(base: Economy, names: Collection[str]) -> Economy | None:
    """The base, and then the base plus the surprises of each run of three years in the history."""
    series = {name: base.series[name] for name in sorted(names)}
    history = pd.DataFrame({name: own.fitted_history for name, own in series.items()}).dropna()
    starts = np.arange(max(len(history) - _MONTHS_OF_A_RUN, 0))
    starts = starts[~is_within(history.index.to_numpy()[starts] + _MONTHS_OF_A_RUN, base.excluded, _MONTHS_OF_A_RUN)]
    if len(starts) < _MONTHS_OF_A_RUN:
        return None
    starts, now, changes = starts[:: -(-len(starts) // _MOST_RUNS)], base.origin - base.first + 1, {}
    for name, own in series.items():
        values = history[name].to_numpy()
        surprises = values[starts[:, None] + np.arange(1, _MONTHS_OF_A_RUN + 1)] - own.continued(
            values[starts], _MONTHS_OF_A_RUN
        )
        paths = base.states[name][0, now : now + _MONTHS_OF_A_RUN] + surprises - surprises.mean(axis=0)
        changes[name] = (np.maximum(paths, values.min()) if own.kind == "rate" else paths) - own.history.iloc[-1]
    near = base.between(base.origin - 12, base.origin + _MONTHS_OF_A_RUN + base.assumptions.workout_months)
    return near.beside([near.under(changes)])


def multipliers(loans: pd.DataFrame, ecl: Floats, model: Model, economy: Economy) -> tuple[Floats, Floats]:
    """(paths, YEARS) of defaulting exposure, and of LGD, over those of the economy's first path, which is the base."""
    amounts = column(loans, "balance") + np.nan_to_num(column(loans, "expected_drawing"))
    chosen, weights = pools(amounts, ecl / np.maximum(amounts, 1e-9))
    yearly = project(loans.iloc[chosen], model, economy, YEARS, weights).yearly
    with np.errstate(all="ignore"):
        exposure, loss = (own[1:] / own[0] for own in yearly[[YEARLY.index("defaulted_balance"), YEARLY.index("loss")]])
        return np.nan_to_num(exposure, nan=1, posinf=1), np.nan_to_num(loss / exposure, nan=1, posinf=1)


def changes_in_default(
    loans: pd.DataFrame,
    base_lgd: Floats,
    severities: Mapping[int, Severity],
    drivers: list[Driver],
    economy: Economy,
    categories: Sequence[Characteristic] = (),
) -> Floats:
    """(paths, YEARS): how far the loss on loans in default lies from the base's. It is the same at each horizon."""
    claims = column(loans, "balance")
    chosen, weights = pools(claims, base_lgd)
    lgd = losses_in_default(loans.iloc[chosen], severities, drivers, economy, categories)
    return np.repeat(((lgd[1:] - lgd[0]) @ (weights * claims[chosen]))[:, None], YEARS, axis=1)
