from dataclasses import dataclass, fields
from typing import Any

import pandas as pd

from models_py._released._frames import widened
from models_py._released.projection__transitions import fit_chains
from models_py.projection.assumptions import CURRENT
from models_py.projection.economy import Economy
from models_py.projection.frames import by_segment, rows_of
from models_py.projection.model import Model
from models_py.projection.parameters import Fitted
from models_py.projection.severity import fit_severities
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
    periods = widened(inputs.periods[inputs.periods["month_number"] < origin])
    episodes = rows_of(inputs.episodes, "origin_number", origin)
    months = CURRENT.longest_life + CURRENT.workout_months
    base = Economy.base(macro, setting["collateral_index"], origin, months)
    severities = fit_severities(episodes, drivers, base, list(ratios), ratios)
    step, unpaid = int(setting["step_months"]), int(setting["unpaid_months"])
    models = {
        segment: Model(chain, severities[segment].get(0), drivers, step, unpaid)
        for segment, chain in fit_chains(periods, drivers, base, list(ratios), step).items()
    }
    since = min([origin, *periods["month_number"], *episodes["month_number"]])
    return Fitted(base, models, severities, drivers, int(since), origin, unpaid)
