"""Fit one portfolio's projection from what was known at one origin."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
import pandas as pd

from models_py.projection.economy import Economy
from models_py.projection.engine import LONGEST_LIFE, Model
from models_py.projection.severity import Severity, fit_severities
from models_py.projection.terms import Driver
from models_py.projection.transitions import fit_chains

WORKOUT_MONTHS = 120


def rows_of(table: pd.DataFrame, name: str, value: object) -> pd.DataFrame:
    """Rows that lie together are not copied, as a book's drivers are large."""
    places = np.flatnonzero(table[name] == value)
    is_run = len(places) and places[-1] - places[0] == len(places) - 1
    return table.iloc[places[0] : places[-1] + 1] if is_run else table.iloc[places]


def by_segment(table: pd.DataFrame) -> Iterator[tuple[Hashable, pd.DataFrame]]:
    return ((segment, rows_of(table, "segment", segment)) for segment in sorted(table["segment"].unique()))


@dataclass(frozen=True)
class Inputs:
    """The tables that SQL prepares, each with a `portfolio`. See `fit_projection.py` for their models."""

    origins: pd.DataFrame
    periods: pd.DataFrame
    episodes: pd.DataFrame
    recovery_ratios: pd.DataFrame
    loans: pd.DataFrame
    defaulted: pd.DataFrame
    scenarios: pd.DataFrame

    def of(self, portfolio: str) -> "Inputs":
        return Inputs(*(rows_of(getattr(self, table.name), "portfolio", portfolio) for table in fields(self)))


@dataclass(frozen=True)
class Fitted:
    """There are no `models` where nothing says how loans default. The fits saw the months `since` to `until`."""

    base: Economy
    models: dict[Hashable, Model]
    severities: dict[Hashable, dict[int, Severity]]
    drivers: list[Driver]
    since: int
    until: int


def fit(inputs: Inputs, macro: pd.DataFrame, drivers: list[Driver], setting: dict[Any, Any], origin: int) -> Fitted:
    step = int(setting["step_months"])
    base = Economy.base(macro, setting["collateral_index"], origin, LONGEST_LIFE + WORKOUT_MONTHS)
    segments = sorted({*inputs.loans["segment"].unique(), *inputs.defaulted["segment"].unique()})
    episodes = rows_of(inputs.episodes, "origin_number", origin)
    periods = inputs.periods[inputs.periods["month_number"] < origin]
    ratios = dict(zip(inputs.recovery_ratios["segment"], inputs.recovery_ratios["recovery_ratio"], strict=True))
    severities = fit_severities(episodes, drivers, base, segments, ratios)
    models = {
        segment: Model(chain, severities[segment].get(0), drivers, step, int(setting["unpaid_months"]))
        for segment, chain in fit_chains(periods, drivers, base, segments, step).items()
    }
    since = np.concatenate([periods["month_number"], episodes["month_number"]]).min(initial=origin)
    return Fitted(base, models, severities, drivers, int(since), int(origin))
