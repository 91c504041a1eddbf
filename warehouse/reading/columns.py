"""Decide how to read each column of an input table, from one pass over all its values."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from uuid import uuid4

from duckdb import DuckDBPyConnection

from warehouse.config.base import ReadOptions
from warehouse.errors import LgdError
from warehouse.input_tables import InputColumn
from warehouse.reading.dates import TIME_OF_DAY, AmbiguousDatesError, read_dates
from warehouse.reading.numbers import AmbiguousNumbersError, NumberEvidence, number_sql, settle_mark
from warehouse.reading.table import RawTable
from warehouse.reading.typed import Field
from warehouse.sql import literal

_BLANK_WORDS = "'NULL', 'Null', 'null', 'NA', 'N/A', 'n/a', '#N/A', '#N/D', 'NaN', 'nan', 'NaT', 'None', '\\N'"
_TRUE = ("true", "t", "yes", "y", "1", "1.0", "si", "sí", "s", "verdadero")
_FALSE = ("false", "f", "no", "n", "0", "0.0", "falso")
_NUMBER_KINDS = ("amount", "rate", "ratio", "days")
_EXACT_NUMBER = re.compile(r"U?(TINY|SMALL|BIG|HUGE)?INT(EGER)?|DOUBLE|DECIMAL\(.*\)")


@dataclass(frozen=True)
class Choices:
    """What `lgd.yml` says about reading one table."""

    options: ReadOptions
    values: Mapping[str, Mapping[str, str | None]]
    units: Mapping[str, str]


@dataclass(frozen=True)
class _Source:
    """One column of the file. `cleaned` is SQL for its tidy text, which later SQL reads as `text`."""

    column: InputColumn
    label: str
    cleaned: str
    is_driver: bool
    is_stored_as_number: bool
    # SQL for the value, where Parquet already holds it in the right type.
    stored: str | None

    @property
    def text(self) -> str:
        return f"text_{self.column.name}"

    @property
    def needs_mark(self) -> bool:
        return (self.is_driver or self.column.kind in _NUMBER_KINDS) and not self.is_stored_as_number

    @property
    def survey(self) -> str:
        if self.needs_mark:
            return NumberEvidence.sql(self.text)
        is_listed = self.column.kind in ("month", "flag", "code") and not self.stored
        return f"list(distinct {self.text})" if is_listed else "null"


def plan_fields(
    connection: DuckDBPyConnection,
    table: RawTable,
    columns: Mapping[InputColumn, int],
    drivers: Mapping[str, int],
    choices: Choices,
) -> tuple[RawTable, list[Field]]:
    """Fields for our columns, then for the drivers (`driver_0`, `driver_1`, ...), and the table that they read."""
    sources = [_source(table, column, place, choices.values.get(column.name)) for column, place in columns.items()]
    recoded = {column.name: choices.values.get(column.name) for column in columns}
    sources += [
        _source(table, InputColumn(f"driver_{index}", "text"), place, recoded.get(name), is_driver=True)
        for index, (name, place) in enumerate(drivers.items())
    ]
    cleaned = ", ".join(f"{source.cleaned} as {source.text}" for source in sources)
    table = replace(table, relation=f"(select *, {cleaned} from {table.relation})")
    surveys = ", ".join(source.survey for source in sources)
    [row] = connection.execute(f"select {surveys}, count(*) from {table.relation}").fetchall()
    seen = dict(zip(sources, row, strict=False))
    evidence = {source: NumberEvidence.from_row(seen[source]) for source in sources if source.needs_mark}
    siblings = {found.mark for found in evidence.values() if found.mark and not found.others}
    fields = []
    for source in sources:
        try:
            if source.is_driver:
                value, remedy = _driver(source, evidence.get(source), siblings, table, choices), ""
            elif source.column.kind in _NUMBER_KINDS:
                value, remedy = _number(source, evidence.get(source), siblings, choices)
            else:
                value, remedy = _other(connection, source, [v for v in seen[source] or [] if v], choices)
        except (AmbiguousDatesError, AmbiguousNumbersError) as error:
            if not source.column.is_driver:
                raise LgdError(f"{table.name}, column {source.label}: {error}") from None
            value, remedy = "null", ""
        # What serves as a driver is never refused. The finding `loan_column_unread` reports it.
        text = value if source.column.is_driver else source.text
        fields.append(Field(source.column.name, source.label, text, value, remedy, source.column.may_be_blank))
    return table, fields


def _source(
    table: RawTable, column: InputColumn, place: int, mapping: Mapping[str, str | None] | None, is_driver: bool = False
) -> _Source:
    cell, held = f"c{place}", table.types[place] if table.types else "VARCHAR"
    label = f"`{table.start.header[place].strip()}`"
    is_number = held == "FLOAT" or bool(_EXACT_NUMBER.fullmatch(held))
    if not mapping and (stored := _stored_value(cell, held, column)):
        present = f"case when not isnan({cell}) then {cell} end" if held == "DOUBLE" else cell
        return _Source(column, label, present, is_driver, is_number, stored)

    text = f"tidy(cast({cell} as varchar))"
    if is_number:
        text = rf"nullif(regexp_replace(cast({cell} as varchar), '\.0+$', ''), 'nan')"
    if mapping:
        cases = " ".join(
            f"when lower({literal(old.strip())}) then {literal(new or None)}" for old, new in mapping.items()
        )
        text = f"case lower(coalesce({text}, '')) {cases} else {text} end"
    if (is_driver or column.is_driver or column.kind not in ("id", "text")) and not is_number:
        text = f"case when not list_contains([{_BLANK_WORDS}], {text}) then {text} end"
    if column.kind == "id" and column.may_be_blank:
        # pandas writes whole numbers with a decimal point once their column has a blank.
        text = rf"regexp_replace({text}, '^(\d+)\.0$', '\1')"
    if column.kind == "month":
        without_time = f"regexp_replace({text}, {literal(TIME_OF_DAY)}, '')"
        text = f"case when contains(cast({cell} as varchar), ':') then {without_time} else {text} end"
    return _Source(column, label, text, is_driver, is_number, None)


def _stored_value(cell: str, held: str, column: InputColumn) -> str | None:
    """A 32-bit float is not among these: through text, its 0.06 stays 0.06."""
    if column.kind in _NUMBER_KINDS and _EXACT_NUMBER.fullmatch(held):
        return f"finite(cast({cell} as double))"
    if column.kind == "flag" and held == "BOOLEAN":
        return cell
    if column.kind == "month" and held.startswith(("DATE", "TIMESTAMP")):
        month = f"case when year({cell}) between 1900 and 2199 then make_date(year({cell}), month({cell}), 1) end"
        if "ZONE" not in held:
            return month
        # Parquet keeps no zone, and midnight on the first in Madrid is the month before in UTC.
        is_local_midnight = f"day({cell} + interval 14 hour) < day({cell}) and epoch({cell}) % 1800 = 0"
        return f"case when not ({is_local_midnight}) then {month} end"
    return None


def _number(source: _Source, evidence: NumberEvidence | None, siblings: set[str], choices: Choices) -> tuple[str, str]:
    kind, mark = source.column.kind, "."
    if evidence:
        # No rate runs to thousands, so 6.375 and 6,375 are both decimals there.
        mark = settle_mark(evidence, siblings, ".," if kind in ("rate", "ratio") else "", choices.options.decimal)
    number = source.stored or number_sql(source.text, mark)
    remedy = f"is not a number with the decimal mark `{mark}`. Correct it, or set `decimal` in lgd.yml."
    if kind == "days":
        whole = f"case when {number} between 0 and 100000 and {number} % 1 = 0 then cast({number} as integer) end"
        return whole, "is not a whole number of days from 0 up. Correct it, or leave it blank if unknown."
    has_sign = "false" if source.is_stored_as_number else f"contains({source.text}, '%')"
    if kind == "amount":
        return f"case when not {has_sign} then {number} end", remedy
    unit = choices.units.get(source.column.name)
    if unit == "percent":
        number = f"{number} / case when {has_sign} then 1 else 100 end"
    if kind == "ratio":
        return number, remedy
    if unit:
        return f"case when {number} > -1 then {number} end", remedy
    return (
        f"case when abs({number}) < 1 or ({has_sign} and {number} > 0) then {number} end",
        "is not an annual fraction, such as 0.06 for 6%. If the column is in percent, set "
        "`units: {interest_rate: percent}` in lgd.yml; if rates of 100% or more are real, set it to `fraction`.",
    )


def _driver(
    source: _Source, evidence: NumberEvidence | None, siblings: set[str], table: RawTable, choices: Choices
) -> str:
    """A driver stays text. Where its whole column is numbers, they are respelled with a decimal point."""
    if evidence is None or evidence.others or (evidence.points and evidence.commas):
        return source.text
    mark = settle_mark(evidence, siblings, "." if table.delimiter in (",", None) else "", choices.options.decimal)
    respelled = rf"regexp_replace(cast({number_sql(source.text, mark)} as varchar), '\.0$', '')"
    # Whole numbers are left alone, so that codes keep their leading zeros.
    is_whole = rf"regexp_full_match({source.text}, '\d+')"
    return f"coalesce(case when not {is_whole} then {respelled} end, {source.text})"


def _other(connection: DuckDBPyConnection, source: _Source, seen: list[str], choices: Choices) -> tuple[str, str]:
    column, text = source.column, source.text
    if source.stored:
        return source.stored, "is out of range, or its month depends on the time zone. Store it as a plain date."
    if column.kind == "id":
        is_rounded = rf"contains({text}, '+') and regexp_full_match({text}, '\d([.,]\d+)?[Ee]\+\d+')"
        remedy = "is an id that a spreadsheet has rounded. Export the column as text."
        return f"case when {is_rounded} then null else {text} end", remedy
    if column.kind == "text":
        return f"nullif({text}, '(all)')", "is reserved for totals. Rename it, or map it under `values`."
    if column.kind == "month":
        dates = read_dates(seen, choices.options.date_order, is_periodic=column.name == "month")
        return (
            _lookup(connection, text, {value: day.replace(day=1) for value, day in dates.items()}, "date"),
            "is not a date, or not in the order of the column's other dates. Write it as YYYY-MM-DD.",
        )
    known = {code: code for code in column.codes} or dict.fromkeys(_TRUE, "true") | dict.fromkeys(_FALSE, "false")
    meanings = {value: known[value.lower()] for value in seen if value.lower() in known}
    valid = column.codes or ("true", "false")
    return (
        _lookup(connection, text, meanings, "boolean" if column.kind == "flag" else "varchar"),
        f"is none of {', '.join(valid)}. Map it in lgd.yml to the one that it means: "
        f"`values: {{{column.name}: {{Theirs: ...}}}}`.",
    )


def _lookup(connection: DuckDBPyConnection, text: str, meanings: Mapping[str, object], sql_type: str) -> str:
    """SQL that maps text to its meaning. An enum makes that a hash look-up without a join."""
    if not meanings:
        return f"cast(null as {sql_type})"
    enum = f"seen_{uuid4().hex}"
    connection.execute(f"create type {enum} as enum ({', '.join(map(literal, meanings))})")
    values = ", ".join(map(literal, meanings.values()))
    return f"cast([{values}] as {sql_type}[])[cast(enum_code(try_cast({text} as {enum})) as bigint) + 1]"
