"""Decide how to read each column of an input table."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from uuid import uuid4

from duckdb import DuckDBPyConnection

from warehouse.config.base import ReadOptions
from warehouse.core.dates import AmbiguousDatesError, UnknownOrderError, read_dates
from warehouse.core.input_tables import InputColumn
from warehouse.core.names import plain_name
from warehouse.database.sql import literal
from warehouse.errors import shown
from warehouse.reading.cells import NUMBER_KINDS, Recoding, Source
from warehouse.reading.instants import UNKNOWN_ZONE, ZONE_REMEDY
from warehouse.reading.numbers import AmbiguousNumbersError, likely_decimal, number_sql, plain_number_sql, settle_mark
from warehouse.reading.survey import order_of_unpicked_rows, survey
from warehouse.reading.table import RawTable
from warehouse.reading.typed import Field
from warehouse.reading.workbooks import ERROR_CELL

TRUE = ("true", "t", "yes", "y", "1", "1.0", "si", "sí", "s", "sim", "verdadero", "verdadeiro")
FALSE = ("false", "f", "no", "n", "0", "0.0", "não", "nao", "falso")
_DAYS_IN_A_MONTH = 30
# A driver is a number, spoilt by a few codes, if it has many different numbers and this little else.
_MANY_NUMBERS, _FEW_CODES, _LARGEST_SHARE_OF_CODES = 20, 5, 0.2


@dataclass(frozen=True)
class Choices:
    """What `lgd.yml` says about reading one table. `categories` are the drivers that need not be numbers."""

    options: ReadOptions
    values: Mapping[str, Recoding] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    categories: Collection[str] = ()
    # Whether its entry in lgd.yml has the key `values`, which a remedy may then name.
    may_recode: bool = True


@dataclass(frozen=True)
class Plan:
    """The fields, the table that they read, and the faults of whole columns, which are `unsettled`."""

    table: RawTable
    fields: list[Field]
    faults: list[str]
    unsettled: list[str]


def plan_fields(
    connection: DuckDBPyConnection,
    table: RawTable,
    columns: Mapping[InputColumn, int],
    drivers: Mapping[str, int],
    choices: Choices,
) -> Plan:
    """Fields for our columns, then for the drivers (`driver_0`, `driver_1`, ...)."""

    def source(column: InputColumn, place: int, key: str, is_driver: bool = False) -> Source:
        # The signs that stand for `kind` have the amount's heading, but not its codes.
        heading = plain_name(table.start.header[place]) if place < table.start.width else key
        recoding = {**choices.values.get(heading, {}), **choices.values.get(key, {})}
        return Source(table, column, place, key, recoding, is_driver, choices.options.time_zone)

    sources = [source(column, place, column.name) for column, place in columns.items()]
    sources += [
        source(InputColumn(f"driver_{index}", "text"), place, name, is_driver=True)
        for index, (name, place) in enumerate(drivers.items())
    ]
    ours = [column.name for column in columns]
    planner = _Planner(connection, table, replace(choices, categories=[*choices.categories, *ours]), sources)
    fields = [planner.field(source) for source in sources]
    relation = table.relation
    for step in filter(None, planner.steps):
        relation = f"(select *, {', '.join(step)} from {relation})"
    return Plan(replace(table, relation=relation), fields, list(planner.faults.values()), list(planner.faults))


class _Planner:
    def __init__(
        self, connection: DuckDBPyConnection, table: RawTable, choices: Choices, sources: list[Source]
    ) -> None:
        self.connection, self.table, self.choices = connection, table, choices
        self.seen = survey(connection, table, sources, choices.options)
        self.siblings = {found.mark for found in self.seen.numbers.values() if found.mark and not found.others}
        self.faults: dict[str, str] = {}
        self.special_cases: dict[str, tuple[str, str]] = {}
        # Columns that are worked out once for each row. Each step may read those before it.
        self.steps: tuple[list[str], ...] = ([], [], [])

    def field(self, source: Source) -> Field:
        column = source.column
        try:
            if source.is_driver:
                text, value, remedy = self._driver(source)
            elif column.kind in NUMBER_KINDS:
                text, value, remedy = self._number(source)
            elif source.stored:
                text, value = source.cleaned, source.stored
                remedy = f"is out of range. Correct it, or {self._to_map(source, 'null')} if it is a placeholder."
                if column.kind == "month":
                    self.special_cases[column.name] = (f"year({source.cell}) between 1900 and 2199", ZONE_REMEDY)
            elif column.kind == "month":
                text, value, remedy = self._dates(source)
            else:
                text, value, remedy = self._codes(source) if source.is_listed else self._text(source)
        except (AmbiguousDatesError, AmbiguousNumbersError) as error:
            if not column.is_driver:
                self.faults[column.name] = f"{self.table.name}, column {source.label}: {error}"
            return Field(column.name, source.label, "null", "null", "", place=source.place)
        # What serves as a driver is never refused. The finding `loan_column_unread` reports it.
        text = value if column.is_driver else text
        special_case = self.special_cases.get(column.name, Field.special_case)
        return Field(column.name, source.label, text, value, remedy, column.may_be_blank, source.place, special_case)

    def _to_map(self, source: Source, meaning: str) -> str:
        """`Field` puts the value at fault in place of <theirs>."""
        if not self.choices.may_recode:
            return "clear the cell"
        key = source.key if source.key.isidentifier() else shown(source.key)
        return f"map it in lgd.yml with `values: {{{key}: {{<theirs>: {meaning}}}}}`"

    def _named(self, step: int, prefix: str, source: Source, sql: str) -> str:
        name = f"{prefix}_{source.column.name}"
        self.steps[step].append(f"{sql} as {name}")
        return name

    def _number(self, source: Source) -> tuple[str, str, str]:
        name, kind, mark = source.column.name, source.column.kind, "."
        if evidence := self.seen.numbers.get(name):
            # No rate runs to thousands, so 6.375 and 6,375 are both decimals there.
            likely = ".," if kind in ("rate", "ratio") else ""
            if likely and source.column.data_type == "integer":
                # A count may, so there the file's own decimal mark decides.
                likely = "," if self.siblings == {","} else likely_decimal(self.table.delimiter, self.siblings)
            mark = settle_mark(evidence, self.siblings, likely, self.choices.options.decimal)
        text, number, has_sign = self._parsed(source, mark)
        unit = self.choices.units.get(name)
        mend = "Correct it, or " + self._to_map(source, "null") + " if it means unknown"
        if kind == "days":
            days = f"cast({number} as integer)" + (f" * {_DAYS_IN_A_MONTH}" if unit == "months" else "")
            whole = f"case when {number} between 0 and 100000 and {number} = floor({number}) then {days} end"
            return text, whole, f"is not a whole number of {unit or 'days'} from 0 up. {mend}."
        remedy = f"is not a number. {mend}, and to 0 if it means zero."
        if evidence and (evidence.commas if mark == "." else evidence.points):
            self.special_cases[name] = (
                f"decimal_mark(odd_{name}) in ('.', ',')",
                f"is not a number with the decimal mark `{mark}`. Write the whole column with one mark"
                + (", and set `decimal` in lgd.yml to that." if self.choices.options.decimal else "."),
            )
        if bounds := source.column.bounds:
            number += f" / case when {has_sign} then 1 else 100 end" * (unit == "percent")
            is_whole = source.column.data_type == "integer"
            holds = f"{number} between {bounds[0]} and {bounds[1]}" + f" and {number} % 1 = 0" * is_whole
            wanted = f"a {'whole ' * is_whole}number from {bounds[0]:g} " + (
                f"to {bounds[1]:g}" if kind != "amount" else "up"
            )
            hint = f" For 5%, write 0.05 or 5%, or set `units: {{{name}: percent}}`." * (
                kind == "ratio" and not is_whole
            )
            return text, f"case when {holds} then {number} end", f"is not {wanted}. Correct it.{hint}"
        if kind == "amount":
            return text, f"case when not {has_sign} then {number} end", remedy
        if unit == "percent":
            number = f"{number} / case when {has_sign} then 1 else 100 end"
        if kind == "ratio":
            return text, number, remedy
        if unit:
            return text, f"case when {number} > -1 then {number} end", remedy
        in_percent = (
            "is not an annual fraction, such as 0.06 for 6%. If the column is in percent, set "
            "`units: {interest_rate: percent}` in lgd.yml; if rates of 100% or more are real, set it to `fraction`."
        )
        self.special_cases.setdefault(name, (f"{number} is not null", in_percent))
        return text, f"case when abs({number}) < 1 or ({has_sign} and {number} > 0) then {number} end", remedy

    def _parsed(self, source: Source, mark: str) -> tuple[str, str, str]:
        """SQL for the cell's text, its number, and whether it has a percent sign. Only odd cells are tidied."""
        if source.stored:
            return source.cleaned, source.stored, "false"
        raw, is_recoded = source.raw, "false"
        if source.recoding:
            codes = ", ".join(f"lower({literal(code.strip())})" for code in source.recoding)
            is_recoded = "true" if source.is_held_as_number else f"list_contains([{codes}], lower(trim({raw})))"
        quick = plain_number_sql(raw, mark, is_whole=source.column.kind == "days")
        plain = self._named(0, "plain", source, f"case when not {is_recoded} then {quick} end")
        is_odd = f"finite({plain}) is null" + ("" if source.recoding else f" and {raw} <> ''")
        odd = self._named(1, "odd", source, f"case when {is_odd} then {source.cleaned} end")
        is_readable = f"{odd} is not null"
        if source.column.name in self.seen.sampled:
            known = "".join(self.seen.numbers[source.column.name].currencies)
            is_readable += f" and coalesce(currency({odd}) = {literal(known)}, true)"
        parsed = f"case when {is_readable} then {number_sql(odd, mark)} else finite({plain}) end"
        text = f"case when finite({plain}) is null then {odd} else {raw} end"
        return text, self._named(2, "number", source, parsed), f"coalesce(contains({odd}, '%'), false)"

    def _driver(self, source: Source) -> tuple[str, str, str]:
        """A driver stays text. Where its whole column is numbers, they are respelled with a decimal point."""
        text, evidence = self._named(0, "text", source, source.cleaned), self.seen.numbers.get(source.column.name)
        if evidence and 0 < evidence.others <= _LARGEST_SHARE_OF_CODES * evidence.filled:
            codes = [] if source.key in self.choices.categories else self._stray_codes(source)
            if codes:
                remedy = (
                    "is a code in a column of numbers, and would make it a category. "
                    f"If it means unknown, {self._to_map(source, 'null')}. If the column is a category, set "
                    f"`units: {{{source.key}: category}}`."
                )
                return (
                    text,
                    f"case when not list_contains([{', '.join(map(literal, codes))}], {text}) then {text} end",
                    remedy,
                )
        if evidence is None or (evidence.points and evidence.commas and not evidence.others):
            return text, text, ""
        if evidence.others or not evidence.filled:
            category = replace(source, is_category=True).cleaned if self.table.types else text
            return category, category, ""
        likely = likely_decimal(self.table.delimiter, self.siblings)
        mark = settle_mark(evidence, self.siblings, likely, self.choices.options.decimal)
        respelled = rf"regexp_replace(cast({number_sql(text, mark)} as varchar), '\.0$', '')"
        # Whole numbers are left alone, so that codes keep their leading zeros.
        value = rf"coalesce(case when not regexp_full_match({text}, '\d+') then {respelled} end, {text})"
        return value, value, ""

    def _stray_codes(self, source: Source) -> list[str]:
        [(codes, numbers, is_zero_padded)] = self.connection.execute(
            rf"""
            select min(text, {_FEW_CODES + 1}) filter (is_code), count(*) filter (not is_code),
                bool_or(regexp_full_match(text, '0\d+'))
            from (
                select text, decimal_mark(text) is not distinct from 'neither' as is_code
                from (select distinct {source.cleaned} as text from {self.table.relation}) where text is not null
            )
            """
        ).fetchall()
        return codes if len(codes) <= _FEW_CODES and numbers > _MANY_NUMBERS and not is_zero_padded else []

    def _text(self, source: Source) -> tuple[str, str, str]:
        text = self._named(0, "text", source, replace(source, is_category=True).cleaned)
        is_bad = f"starts_with({text}, '#') and regexp_full_match({text}, {literal(ERROR_CELL)})"
        if source.column.kind == "id":
            is_bad = rf"({is_bad}) or (contains({text}, '+') and regexp_full_match({text}, '\d([.,]\d+)?[Ee]\+\d+'))"
            remedy = "is an id that a spreadsheet has rounded. Export the column as text."
        else:
            is_bad = f"({is_bad}) or {text} = '(all)'"
            remedy = f"is reserved for totals. Rename it, or {self._to_map(source, '...')}."
        return text, f"case when {is_bad} then null else {text} end", remedy

    def _dates(self, source: Source) -> tuple[str, str, str]:
        column, options = source.column, self.choices.options
        remedy = "is not a date, or not in the order of the column's other dates. Write it as YYYY-MM-DD"
        remedy += f", or {self._to_map(source, 'null')} if it is a placeholder." if column.may_be_blank else "."
        raw = self._named(0, "raw", source, source.raw)
        if format := self.seen.formats.get(column.name):
            day = self._named(1, "day", source, f"cast(try_strptime({raw}, {literal(format)}) as date)")
            is_date = f"{day} between '1900-01-01' and '2199-12-31'"
            if format.startswith("%Y%m"):
                is_date += f" and strlen({raw}) = {len(format) + 2}"
            return _lazy_text(source), f"case when {is_date} then {day} - cast(day({day}) - 1 as integer) end", remedy
        seen = self.seen.listed[column.name]
        self.special_cases[column.name] = (f"ends_with({raw}, {literal(UNKNOWN_ZONE)})", ZONE_REMEDY)
        read = partial(
            read_dates,
            set(seen.values()),
            epoch=options.date_epoch,
            usual_epoch=self.table.epoch,
            is_periodic=column.name == "month",
        )
        try:
            dates = read(options.date_order)
        except UnknownOrderError:
            dates = read(order_of_unpicked_rows(self.connection, source))
        months = {cell: dates[text].replace(day=1) for cell, text in seen.items() if text in dates}
        return _lazy_text(source), self._lookup(raw, months, "date"), remedy

    def _codes(self, source: Source) -> tuple[str, str, str]:
        column, text, seen = source.column, _lazy_text(source), self.seen.listed[source.column.name]
        known = {code: code for code in column.codes} or dict.fromkeys(TRUE, "true") | dict.fromkeys(FALSE, "false")
        meanings = {cell: known[found.lower()] for cell, found in seen.items() if found.lower() in known}
        value = self._lookup(source.raw, meanings, column.data_type)
        if column.name in self.seen.sampled:
            value = f"coalesce({value}, {self._lookup(f'lower({text})', known, column.data_type)})"
        valid = ", ".join(column.codes or ("true", "false"))
        return text, value, f"is none of {valid}. To say which it means, {self._to_map(source, '...')}."

    def _lookup(self, text: str, meanings: Mapping[str, object], sql_type: str) -> str:
        """SQL that maps text to its meaning. An enum makes that a hash look-up without a join."""
        # A literal cannot hold a NUL, so such a value stays unread.
        meanings = {cell: meaning for cell, meaning in meanings.items() if "\0" not in cell}
        if not meanings:
            return f"cast(null as {sql_type})"
        enum = f"seen_{uuid4().hex}"
        self.connection.execute(f"create type {enum} as enum ({', '.join(map(literal, meanings))})")
        values = ", ".join(map(literal, meanings.values()))
        text = f"coalesce({text}, '')" if "" in meanings else text
        found = f"cast([{values}] as {sql_type}[])[cast(enum_code(try_cast({text} as {enum})) as bigint) + 1]"
        # A cast that fails is slow, and most cells of some columns are empty.
        return found if "" in meanings else f"case when {text} <> '' then {found} end"


def _lazy_text(source: Source) -> str:
    is_filled = f"cast({source.cell} as varchar) <> ''"
    return source.cleaned if source.recoding else f"case when {is_filled} then {source.cleaned} end"
