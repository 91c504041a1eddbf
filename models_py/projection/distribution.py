"""The loss on each of many simulated economies, from pools of like loans."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from models_py.arrays import Floats
from models_py.projection.economy import Economy
from models_py.projection.engine import YEARLY, project
from models_py.projection.model import Model
from models_py.projection.severity import Severity, losses_in_default
from models_py.projection.terms import Driver, column

_POOLS = 100
YEARS = 2


def pools(amounts: Floats, risk: Floats) -> tuple[NDArray[np.intp], Floats]:
    """Loans in order of risk are cut into runs of equal amount. Each run's middle loan, and how many it stands for."""
    order = np.argsort(np.nan_to_num(risk), kind="stable")
    running = np.nan_to_num(amounts)[order].cumsum()
    if len(amounts) <= _POOLS or running[-1] <= 0:
        return order[:_POOLS], np.ones(min(len(order), _POOLS))
    chosen = order[np.searchsorted(running, (np.arange(_POOLS) + 0.5) / _POOLS * running[-1])]
    return chosen, running[-1] / _POOLS / amounts[chosen]


def performing_losses(loans: pd.DataFrame, ecl: Floats, base_loss: Floats, model: Model, economy: Economy) -> Floats:
    """(paths, YEARS). The economy's first path is the base, on which the pools are scaled to all loans' `base_loss`."""
    amounts = column(loans, "balance") + np.nan_to_num(column(loans, "expected_drawing"))
    chosen, weights = pools(amounts, ecl / np.maximum(amounts, 1e-9))
    losses = project(loans.iloc[chosen], model, economy, YEARS, weights).yearly[YEARLY.index("loss")]
    scaled: Floats = losses[1:] * base_loss / np.maximum(losses[0], 1e-300)
    return scaled


def changes_in_default(
    loans: pd.DataFrame, base_lgd: Floats, severities: Mapping[int, Severity], drivers: list[Driver], economy: Economy
) -> Floats:
    """(paths, YEARS): how far the loss on loans in default lies from the base's. It is the same at each horizon."""
    claims = column(loans, "balance")
    chosen, weights = pools(claims, base_lgd)
    lgd = losses_in_default(loans.iloc[chosen], severities, drivers, economy)
    return np.repeat(((lgd[1:] - lgd[0]) @ (weights * claims[chosen]))[:, None], YEARS, axis=1)
