"""In the first release a `SeriesTable` was a grid, and a series was a place in its rows. Now it is a list of series."""

import re
from functools import cached_property
from typing import Any

from duckdb import DuckDBPyConnection

from models_py._released._forms import Function, released_form, released_member
from warehouse.config.base import ReadOptions
from warehouse.config.macro import SeriesFile
from warehouse.reading import series as module
from warehouse.reading.files import InputFile
from warehouse.reading.layouts import Point, Series
from warehouse.reading.records import Record
from warehouse.reading.series import Observation, SeriesTable


def _headers(self: SeriesTable) -> list[Record]:
    depth = max((len(series.names) for series in self.series), default=0)
    return [Record(0, ["", *("".join(series.names[n : n + 1]) for series in self.series)]) for n in range(depth)]


def _rows(self: SeriesTable) -> list[Record]:
    columns = [{(point.line, point.period): point.text for point in series.points} for series in self.series]
    places = dict.fromkeys(place for column in columns for place in column)
    return [Record(place[0], [place[1], *(column.get(place, "") for column in columns)]) for place in places]


released_member(SeriesTable, "headers")(cached_property(_headers))
released_member(SeriesTable, "rows")(cached_property(_rows))
released_member(SeriesTable, "date_place")(0)


@released_member(SeriesTable, "names")
def _names(self: Any, place: int | Series) -> list[str]:
    """`find` now returns the series itself, which serves as its place."""
    if isinstance(place, Series):
        return place.names
    cells = (row.cells[place].strip() for row in self.headers if len(row.cells) > max(place, 1))
    return [cell for cell in cells if cell]


@released_member(SeriesTable, "value_places")
def _value_places(self: Any) -> list[int]:
    places = (place for place in range(len(self.rows[0].cells)) if place != self.date_place)
    return [place for place in places if any(re.search(r"\d", row.cells[place]) for row in self.rows)]


def _series_at(table: Any, place: int) -> Series:
    points = [Point(line, cells[table.date_place].strip(), cells[place].strip()) for line, cells in table.rows]
    return Series(table.name, table.names(place), points)


@released_form(SeriesTable, "__init__")
def _of_grid(
    living: Function,
    self: Any,
    name: str,
    headers: list[Record],
    rows: list[Record],
    date_place: int,
    delimiter: str | None,
) -> None:
    vars(self).update(name=name, headers=headers, rows=rows, date_place=date_place)
    living(self, name, [_series_at(self, place) for place in self.value_places()], delimiter, "excel")


@released_form(module, "open_series", when=lambda options, **_: not isinstance(options, SeriesFile))
def _unpicked(living: Function, connection: DuckDBPyConnection, file: InputFile, options: ReadOptions) -> SeriesTable:
    return living(connection, file, SeriesFile(**options.model_dump(include=set(ReadOptions.model_fields))))


@released_form(module, "read_observations", when=lambda place, **_: isinstance(place, int))
def _at_place(
    living: Function, connection: DuckDBPyConnection, table: SeriesTable, place: int | Series, options: ReadOptions
) -> list[Observation]:
    return living(connection, table, _series_at(table, place) if isinstance(place, int) else place, options)
