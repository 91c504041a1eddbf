"""Write a raw table as typed Parquet, or name the first value that is wrong."""

from dataclasses import dataclass
from pathlib import Path

import duckdb

from warehouse.errors import LgdError, shown
from warehouse.reading.table import NeedsLineNumbersError, RawTable
from warehouse.sql import literal

_MARKER = "unreadable value"


@dataclass(frozen=True)
class Field:
    """One typed column. `text` is null for a blank; `value` is null for a blank or a bad value."""

    name: str
    label: str
    text: str
    value: str
    remedy: str
    may_be_blank: bool = True

    @property
    def is_bad(self) -> str:
        return f"({self.value}) is null" + (f" and ({self.text}) is not null" if self.may_be_blank else "")

    @property
    def checked(self) -> str:
        if self.value == self.text and self.may_be_blank:
            return self.value
        is_due = f"({self.text}) is not null" if self.may_be_blank else "true"
        return f"coalesce({self.value}, case when {is_due} then error('{_MARKER}') end)"


def write_parquet(
    connection: duckdb.DuckDBPyConnection, table: RawTable, fields: list[Field], query: str, target: Path
) -> int:
    """Write `query`, which reads the fields' `checked` values from the table, and return its row count."""
    try:
        written = connection.execute(f"copy ({query}) to {literal(target)} (format parquet)").fetchall()
    except duckdb.InvalidInputException as error:
        if _MARKER not in str(error):
            raise
        if table.is_streamed:
            raise NeedsLineNumbersError from None
        raise _first_bad_value(connection, table, fields) from None
    return int(written[0][0])


def _first_bad_value(connection: duckdb.DuckDBPyConnection, table: RawTable, fields: list[Field]) -> LgdError:
    cases = " ".join(
        f"when {field.is_bad} then row({index}, cast({field.text} as varchar))" for index, field in enumerate(fields)
    )
    [(line, (index, text), count)] = connection.execute(
        f"select min(line), arg_min(fault, line), count(*) from ("
        f"select cast(line as bigint) as line, case {cases} end as fault from {table.relation}"
        ") where fault is not null"
    ).fetchall()
    field = fields[index]
    problem = "it is blank. Fill it in, or remove the row." if text is None else f"{shown(text)} {field.remedy}"
    others = f" {count - 1:,} more row(s) have a bad value." if count > 1 else ""
    unit = "row" if table.types else "line"
    return LgdError(f"{table.name}, {unit} {line}, column {field.label}: {problem}{others}")
