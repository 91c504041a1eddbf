"""Write a raw table as typed Parquet, or name the values that are wrong."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import duckdb

from warehouse.core import progress
from warehouse.database.sql import literal
from warehouse.errors import LgdError, more_lines, shown
from warehouse.reading.table import NeedsLineNumbersError, RawTable, SampleMisledError
from warehouse.reading.workbooks import ERROR_CELL, NO_VALUE, column_letters

_MARKER = "unreadable value"


class BadValuesError(LgdError):
    """Its message has a line for each column and kind of fault."""

    def __init__(self, message: str, columns: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.columns = list(columns)


@dataclass(frozen=True)
class Field:
    """One typed column. `text` is null for a blank; `value` is null for a blank or a bad value."""

    name: str
    label: str
    text: str
    value: str
    remedy: str
    may_be_blank: bool = True
    place: int | None = None
    # SQL that tells one fault of the value from all others, and the remedy for that one.
    special_case: tuple[str, str] = ("false", "")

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
        with progress.query_stage(connection, f"Landing {table.name}", table.rows):
            written = connection.execute(f"copy ({query}) to {literal(target)} (format parquet)").fetchall()
    except duckdb.InvalidInputException as error:
        if _MARKER not in str(error):
            raise
        if table.is_streamed:
            raise (SampleMisledError if table.may_be_sampled else NeedsLineNumbersError) from None
        raise _bad_values(connection, table, fields) from None
    return int(written[0][0])


def _bad_values(connection: duckdb.DuckDBPyConnection, table: RawTable, fields: list[Field]) -> BadValuesError:
    faults = ", ".join(
        f"case when {field.is_bad} then {{field: {index}, text: cast({field.text} as varchar), "
        f"is_special: coalesce({field.special_case[0]}, false)}} end"
        for index, field in enumerate(fields)
    )
    groups = connection.execute(
        f"""
        select fault.field, fault.is_special,
            arg_min(fault.text, line), min(line, 4), count(*), min(distinct fault.text, 8)
        from (select cast(line as bigint) as line, unnest([{faults}]) as fault from {table.relation})
        where fault is not null
        group by fault.field, fault.is_special, regexp_full_match(fault.text, {literal(ERROR_CELL)})
        order by min(line), fault.field
        """
    ).fetchall()
    messages = []
    for index, is_special, text, lines, count, texts in groups:
        field, unit = fields[index], "row" if table.types else "line"
        place = f"{table.name}, {unit} {lines[0]}, column {field.label}"
        if table.is_sheet and field.place is not None:
            place += f", cell {column_letters(field.place)}{lines[0]}"
        others = [shown(other) for other in texts or [] if other != text]
        also = f" Other values: {', '.join(others)}." if others else ""
        problem = _problem(field.special_case[1] if is_special else field.remedy, text)
        messages.append(f"{place}: {problem}{more_lines(count, lines, unit)}{also}")
    return BadValuesError("\n".join(messages), [fields[index].name for index, *_ in groups])


def _problem(remedy: str, text: str | None) -> str:
    if text is None:
        return "it is blank, or a code for no data. Fill it in, or leave the row out."
    if text == NO_VALUE:
        return "its formula has no saved value. Open the workbook in a spreadsheet, let it calculate, and save it."
    if re.fullmatch(ERROR_CELL, text):
        return f"the spreadsheet shows the error {shown(text)}. Mend the formula, or clear the cell."
    return f"{shown(text)} {remedy.replace('<theirs>', json.dumps(text[:80], ensure_ascii=not text.isprintable()))}"
