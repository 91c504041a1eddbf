"""The draft of the macro series in one file."""

from itertools import count
from pathlib import PurePath

from duckdb import DuckDBPyConnection

from warehouse.config.base import ReadOptions
from warehouse.core.names import plain_name
from warehouse.errors import LgdError
from warehouse.inspection.vocabulary import mentions, series_name
from warehouse.inspection.writing import comment, guess, question, scalar
from warehouse.reading.layouts import Series
from warehouse.reading.series import SeriesTable, how_to_choose, read_observations

_MOST_SERIES_LISTED = 20


def series_lines(
    connection: DuckDBPyConnection, keys: dict[str, str], table: SeriesTable, taken: set[str]
) -> list[str]:
    """`taken` has the names of the series so far, and gains these."""
    found = [series for series in table.series if series.is_main_value] or table.series
    stem = PurePath(keys["file"]).name.split(".")[0]
    columns = [_own_name(table, series) for series in found[: _MOST_SERIES_LISTED + 1]]
    if len(found) > 1 and (len(found) > _MOST_SERIES_LISTED or None in columns):
        asked = f"{table.name} holds {len(found)} series. Which are wanted? {how_to_choose(found)}"
        return question(asked, f"{scalar(plain_name(stem))}: {_entry(keys)}")
    lines = []
    for series, column in zip(found, columns, strict=True):
        headings = [column or stem, *series.names, stem] if len(found) > 1 else [stem, *series.names]
        name = next(filter(None, map(series_name, headings)), None) or plain_name(headings[0])[:60] or "series"
        name = next(free for n in count(1) if (free := name if n == 1 else f"{name}_{n}") not in taken)
        taken.add(name)
        entry = keys | ({"column": column} if column and len(table.series) > 1 else {})
        try:
            observations = read_observations(connection, table, series, ReadOptions())
        except LgdError as error:
            lines += question(str(error), f"{scalar(name)}: {_entry(entry)}")
            continue
        sizes = [abs(found.value) for found in observations if found.value is not None and not found.has_percent_sign]
        is_rate = mentions(" ".join(headings), "RATE", "GROWTH", "UNEMPLOYMENT", "INTEREST")
        if sizes and max(sizes) > 1 and (max(sizes) < 40 or (is_rate and max(sizes) < 100)):
            lines.append(
                guess(f"{scalar(name)}: {_entry(entry | {'unit': 'percent'})}", f"its values reach {max(sizes):g}")
            )
            continue
        if sizes and max(sizes) < 100:
            lines += question(f"Is {name} in `percent`, a `fraction` or a `level`? Add its `unit`.")
        lines.append(f"{scalar(name)}: {_entry(entry)}")
    return comment(table.name) + lines


def _own_name(table: SeriesTable, series: Series) -> str | None:
    """A name that picks this series and no other."""
    for name in series.names[::-1] if series.is_main_value else series.names:
        try:
            if table.find(name) is series:
                return name
        except LgdError:
            continue
    return None


def _entry(keys: dict[str, str]) -> str:
    return f"{{{', '.join(f'{key}: {scalar(value)}' for key, value in keys.items())}}}"
