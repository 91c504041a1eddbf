"""Slicing the tables that SQL prepares, and working through a large one in chunks."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np
import pandas as pd

from models_py.arrays import Floats
from models_py.projection.engine import YEARLY

Result = TypeVar("Result")

# Small enough to stay in the processor's cache, and large enough for threads to leave Python's lock alone.
_CHUNK, _THREADS = 16_384, 2


def rows_of(table: pd.DataFrame, name: str, value: object) -> pd.DataFrame:
    """Rows that lie together are not copied, as a book's drivers are large."""
    places = np.flatnonzero(table[name] == value)
    is_run = len(places) and places[-1] - places[0] == len(places) - 1
    return table.iloc[places[0] : places[-1] + 1] if is_run else table.iloc[places]


def by_segment(table: pd.DataFrame) -> Iterator[tuple[Hashable, pd.DataFrame]]:
    return ((segment, rows_of(table, "segment", segment)) for segment in sorted(table["segment"].unique()))


def in_chunks(loans: pd.DataFrame, work: Callable[[pd.DataFrame], Result]) -> list[Result]:
    """A chunk is projected for as long as its longest loan, so loans should be in the order of their lives."""
    with ThreadPoolExecutor(_THREADS) as threads:
        return list(threads.map(work, (loans.iloc[first : first + _CHUNK] for first in range(0, len(loans), _CHUNK))))


def monthly_paths(rows: pd.DataFrame) -> dict[str, Floats]:
    """Each series' (paths, months), from rows of path_number, series, step and change, in straight lines."""
    paths = {}
    for series, own in rows.groupby("series"):
        table = own.pivot(index="step", columns="path_number", values="change")
        steps, changes = np.append(0, table.index), np.vstack([np.zeros(table.shape[1]), table.to_numpy(float)])
        months = np.arange(1, steps[-1] + 1)
        paths[str(series)] = np.array([np.interp(months, steps, path) for path in changes.T])
    return paths


def yearly_rows(yearly: Floats, scenarios: Sequence[str]) -> pd.DataFrame:
    horizons = 12 * np.arange(1, yearly.shape[2] + 1)
    cells = pd.MultiIndex.from_product([scenarios, list(horizons)], names=["scenario", "horizon_months"])
    return cells.to_frame(index=False).assign(**dict(zip(YEARLY, yearly.reshape(len(YEARLY), -1), strict=True)))
