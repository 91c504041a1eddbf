"""What the first rows of a table hold, column by column."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any
from uuid import uuid4

import pandas as pd
from duckdb import DuckDBPyConnection, default_connection

from warehouse.config.base import ReadOptions
from warehouse.core.dates import TIME_OF_DAY, AmbiguousDatesError, could_be_run_together, looks_like_date, read_dates
from warehouse.database.sql import literal
from warehouse.errors import LgdError
from warehouse.reading import limits
from warehouse.reading.cells import BLANK
from warehouse.reading.columns import FALSE, TRUE
from warehouse.reading.files import InputFile
from warehouse.reading.header import data_width
from warehouse.reading.numbers import ledger_text
from warehouse.reading.records import Record
from warehouse.reading.table import RawTable, Start, read_table

_SAMPLE_ROWS = 200_000
_VALUES_KEPT = 300
_NEARLY_ALL = 0.8
_AMOUNT = ledger_text("text")


@dataclass(frozen=True)
class Column:
    """`values` are its commonest, and `numbers` those of them that are numbers."""

    place: int
    heading: str
    filled: int
    distinct: int
    values: list[str]
    numbers: list[float]

    @cached_property
    def is_dated(self) -> bool:
        return self._mostly(sum(map(looks_like_date, self.values)))

    @property
    def could_be_dated(self) -> bool:
        return self.is_dated or self._mostly(sum(map(could_be_run_together, self.values)))

    @property
    def is_spelled_date(self) -> bool:
        """An amount or an id of five digits could be a day number too, so those are dates only by their name."""
        return self.is_dated and not all(re.fullmatch(r"\d{1,5}([.,]\d+)?", value) for value in self.values)

    @property
    def is_numeric(self) -> bool:
        return self._mostly(len(self.numbers))

    @property
    def is_whole(self) -> bool:
        return self.is_numeric and all(number.is_integer() for number in self.numbers)

    @property
    def is_flag(self) -> bool:
        return all(value.lower() in (*TRUE, *FALSE) for value in self.values)

    def _mostly(self, count: int) -> bool:
        return count > 0 and count >= _NEARLY_ALL * len(self.values)


@dataclass(frozen=True)
class Sample:
    """`table` reads the sampled rows, of which there are `size`."""

    table: RawTable
    row_count: int
    size: int
    columns: list[Column]
    connection: DuckDBPyConnection = field(default_factory=default_connection)
    _fetched: dict[str, "pd.Series[Any]"] = field(default_factory=dict)

    def texts(self, column: Column) -> "pd.Series[Any]":
        """Its cell in each row, or null for a blank."""
        return self._each_row(column, "text")

    def numbers(self, column: Column) -> "pd.Series[float]":
        """Good for sizes and signs only, as the decimal mark is not settled."""
        return self._each_row(column, f"coalesce(point_number({_AMOUNT}), comma_number({_AMOUNT}))").astype(float)

    def months(self, column: Column) -> "pd.Series[float]":
        """Each row's month as a count, or null if the column's dates need a setting."""
        dates = {}
        days = self.texts(column).astype("string").str.replace(TIME_OF_DAY, "", regex=True)
        with suppress(AmbiguousDatesError):
            dates = read_dates(set(days.dropna()), None, usual_epoch=self.table.epoch, is_periodic=True)
        return days.map({text: 12 * day.year + day.month for text, day in dates.items()}).astype(float)

    def _each_row(self, column: Column, sql: str) -> "pd.Series[Any]":
        cells = f"select rowid as place, tidy(cast(c{column.place} as varchar)) as text from {self.table.relation}"
        value = f"case when not regexp_full_match(text, {literal(BLANK)}) then {sql} end"
        query = f"select {value} as value from ({cells}) order by place"
        if query not in self._fetched:
            self._fetched[query] = self.connection.sql(query).to_arrow_table()["value"].to_pandas()
        return self._fetched[query]


class _AnyHeader:
    """The first row of names that is as wide as the rows below it."""

    def find_start(self, head: list[Record]) -> Start | None:
        [(width, _)] = Counter(len(record.cells) for record in head[len(head) // 2 :]).most_common(1)
        fullest = max(sum(bool(cell.strip()) for cell in record.cells) for record in head)
        for index, (line, cells) in enumerate(head[: limits.MAX_LINES_ABOVE_HEADER + 1]):
            named = [cell for cell in cells if re.search(r"[^\W\d]", cell) and not looks_like_date(cell, True)]
            if len(named) >= max(2, 0.7 * fullest) and len(cells) >= width - 1:
                return Start(cells, line, data_width(cells, head[index + 1].cells if index + 1 < len(head) else None))
        return None

    def refusal(self, name: str, head: list[Record]) -> LgdError:
        return LgdError(f"{name} has no row of column names. Add one above the data.")


def sample(connection: DuckDBPyConnection, file: InputFile, options: ReadOptions, scratch: Path) -> Sample:
    def take(raw: RawTable) -> Sample:
        name = f"sample_{uuid4().hex}"
        connection.execute(f"create table {name} as from {raw.relation} limit {_SAMPLE_ROWS}")
        [(size,)] = connection.execute(f"select count(*) from {name}").fetchall()
        [(rows,)] = connection.execute(f"select count(*) from {raw.relation}").fetchall()
        headings = enumerate(map(str.strip, raw.start.header[: raw.start.width]))
        columns = [_column(connection, name, place, heading) for place, heading in headings if heading]
        return Sample(replace(raw, relation=name, path=None, may_be_sampled=False), rows, size, columns, connection)

    return read_table(connection, file, options, _AnyHeader(), scratch, take)


def _column(connection: DuckDBPyConnection, relation: str, place: int, heading: str) -> Column:
    found = connection.execute(
        f"""
        select text, coalesce(comma_number(amount), point_number(amount)), point_number(amount), filled, different
        from (
            select text, {_AMOUNT} as amount, sum(count(*)) over () as filled, count(*) over () as different
            from (select tidy(cast(c{place} as varchar)) as text from {relation})
            where not regexp_full_match(text, {literal(BLANK)})
            group by text order by count(*) desc, hash(text) limit {_VALUES_KEPT}
        )
        """
    ).fetchall()
    numbers = [
        number if point is None or "," in text else point for text, number, point, *_ in found if number is not None
    ]
    filled, distinct = found[0][3:] if found else (0, 0)
    return Column(place, heading, filled, distinct, [row[0] for row in found], numbers)
