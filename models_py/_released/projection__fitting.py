from dataclasses import dataclass, fields
from typing import Any

import pandas as pd

from models_py.projection.assumptions import CURRENT
from models_py.projection.fitting import fit_at
from models_py.projection.frames import by_segment, rows_of
from models_py.projection.parameters import Fitted
from models_py.projection.terms import Driver

__all__ = ["WORKOUT_MONTHS", "Inputs", "by_segment", "fit"]

WORKOUT_MONTHS = CURRENT.workout_months


@dataclass(frozen=True)
class Inputs:
    origins: pd.DataFrame
    periods: pd.DataFrame
    episodes: pd.DataFrame
    recovery_ratios: pd.DataFrame
    loans: pd.DataFrame
    defaulted: pd.DataFrame
    scenarios: pd.DataFrame

    def of(self, portfolio: str) -> "Inputs":
        return Inputs(*(rows_of(getattr(self, table.name), "portfolio", portfolio) for table in fields(self)))


def fit(inputs: Inputs, macro: pd.DataFrame, drivers: list[Driver], setting: dict[Any, Any], origin: int) -> Fitted:
    given = dict(zip(inputs.recovery_ratios["segment"], inputs.recovery_ratios["recovery_ratio"], strict=True))
    ratios = {name: given.get(name, 1.0) for name in sorted({*inputs.loans["segment"], *inputs.defaulted["segment"]})}
    periods, episodes = inputs.periods[inputs.periods["month_number"] < origin], inputs.episodes
    return fit_at(
        periods, rows_of(episodes, "origin_number", origin), ratios, macro, drivers, setting | {"origin_number": origin}
    )
