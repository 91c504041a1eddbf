"""Turn drivers into numbers, learning from training episodes alone."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from pandas.api.types import is_float_dtype

from models_py.arrays import Floats
from models_py.survival.bins import Bins

MISSING, OTHER = "(missing)", "(other)"
_MAX_LEVELS = 15
_MIN_LEVEL_EPISODES = 20
# A forest's work grows with the distinct values that it could split on.
_TREE_STEPS = 32


def common_levels(column: pd.Series) -> list[str]:
    """The frequent categories, most frequent first, then OTHER if the rest are many."""
    counts = column.fillna(MISSING).value_counts().sort_index().sort_values(ascending=False, kind="stable")
    kept = counts[counts >= _MIN_LEVEL_EPISODES].head(_MAX_LEVELS)
    return [*map(str, kept.index), *([OTHER] if counts.sum() - kept.sum() >= _MIN_LEVEL_EPISODES else [])]


def as_levels(column: pd.Series, levels: list[str]) -> pd.Series:
    """A rare or unseen category joins OTHER, or else the most frequent one."""
    filled = column.fillna(MISSING)
    return filled.where(filled.isin(levels), OTHER if OTHER in levels or not levels else levels[0])


def dummies(column: pd.Series, levels: list[str], first: int = 1) -> pd.DataFrame:
    found = as_levels(column, levels)
    columns = {f"{column.name} = {level}": found == level for level in levels[first:]}
    return pd.DataFrame(columns, index=column.index, dtype=float)


@dataclass(frozen=True)
class LinearEncoder:
    """Numbers become their bin's weight of evidence, and categories dummies against the most frequent."""

    codings: Mapping[str, Bins | list[str]]

    def __call__(self, drivers: pd.DataFrame) -> pd.DataFrame:
        blocks = [pd.DataFrame(index=drivers.index)]
        for name, coding in self.codings.items():
            if isinstance(coding, Bins):
                evidence = coding.weight_of_evidence(drivers[name].to_numpy())
                blocks.append(pd.DataFrame({f"{name} (woe)": evidence}, index=drivers.index))
            else:
                blocks.append(dummies(drivers[name], coding))
        return pd.concat(blocks, axis=1)


@dataclass(frozen=True)
class TreeEncoder:
    """Numbers become quantile steps, with missing ones below all, and categories dummies. It sees no outcome."""

    codings: Mapping[str, Floats | list[str]]

    @classmethod
    def fit(cls, drivers: pd.DataFrame) -> "TreeEncoder":
        steps = np.arange(1, _TREE_STEPS) / _TREE_STEPS
        return cls(
            {
                str(name): np.unique(np.nanquantile(column, steps, method="lower"))
                if is_float_dtype(column)
                else common_levels(column)
                for name, column in drivers.items()
            }
        )

    def __call__(self, drivers: pd.DataFrame) -> Floats:
        # With no driver at all, one constant column lets the models fall back on the pool.
        blocks: list[Floats] = [] if self.codings else [np.zeros(len(drivers))]
        for name, coding in self.codings.items():
            if isinstance(coding, list):
                blocks.append(dummies(drivers[name], coding, first=1 if len(coding) == 2 else 0).to_numpy())
            else:
                values = drivers[name].to_numpy()
                blocks.append(np.where(np.isnan(values), -1, np.searchsorted(coding, values)))
        return np.column_stack(blocks).astype(float)
