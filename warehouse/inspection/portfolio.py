"""The draft of a portfolio of format `tables`."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from statistics import median

from duckdb import DuckDBPyConnection

from warehouse.config.base import ReadOptions
from warehouse.core.dates import AmbiguousDatesError, read_dates
from warehouse.core.input_tables import INPUT_TABLES
from warehouse.core.names import plain_name
from warehouse.errors import shown
from warehouse.inspection.evidence import objection
from warehouse.inspection.matching import Match, match
from warehouse.inspection.samples import Column
from warehouse.inspection.vocabulary import code_meaning, mentions
from warehouse.inspection.writing import comment, guess, question, scalar, section
from warehouse.reading.columns import Choices, plan_fields

_STEPS = {1: "monthly", 3: "quarterly", 6: "half_yearly", 12: "annual"}


@dataclass(frozen=True)
class TableFile:
    """`keys` say where it is: `file`, and perhaps `member` and `sheet`."""

    keys: dict[str, str]
    match: Match

    @property
    def layout(self) -> object:
        headings = {ours: plain_name(theirs.heading) for ours, theirs in self.match.columns.items()}
        return headings, self.keys | {"file": ""}


def portfolio_lines(connection: DuckDBPyConnection, found: list[TableFile]) -> list[str]:
    tables: dict[str, list[TableFile]] = defaultdict(list)
    lines = ["format: tables"]
    for file in sorted(found, key=lambda file: -file.match.score):
        others = tables[file.match.table]
        if others and others[0].layout != file.layout:
            name = file.match.sample.table.name
            lines += question(
                f"{name} looks like `{file.match.table}` too, in another layout. Is it another portfolio?"
            )
        else:
            others.append(file)
    if "loans" not in tables and "defaults" in tables and _is_tape(tables["defaults"][0].match):
        tables["loans"] = [TableFile(file.keys, match(file.match.sample, "loans")) for file in tables["defaults"]]
        lines += question(
            "All other columns of `loans` are drivers. List under `exclude_drivers` any known only later."
        )
    in_order = {table: tables[table] for table in INPUT_TABLES if table in tables}
    matches = [files[0].match for files in in_order.values()]
    every_match = [file.match for files in in_order.values() for file in files]
    for table, files in in_order.items():
        lines += section(table, list(_table_lines(connection, files)))
    if not {"loan_months", "defaults"} & set(tables):
        lines += question(
            "Which file is the panel (`loan_months`) or the default register (`defaults`)? One is needed."
        )
    columns = [line for found in matches for line in section(found.table, list(_column_lines(found, set(tables))))]
    lines += section("columns", columns) + section("values", list(_value_lines(every_match)))
    lines += section("units", list(dict.fromkeys(_unit_lines(matches))))
    if "loan_months" in tables and "cash_flows" in tables:
        lines += question(
            "Does `cash_flows` hold every payment? If only closing proceeds and costs:", "payments: balances"
        )
    return lines + section("settings", list(_step_lines(every_match)))


def _is_tape(found: Match) -> bool:
    """A row for each loan, of which only some have defaulted."""
    dates = found.columns.get("default_date")
    return found.has_one_row_a_loan and dates is not None and dates.filled < found.sample.size


def _table_lines(connection: DuckDBPyConnection, files: list[TableFile]) -> Iterator[str]:
    first, names = files[0].match, sorted(scalar(file.keys["file"]) for file in files)
    rows = sum(file.match.sample.row_count for file in files)
    listed = names[0] if len(names) == 1 else f"[{', '.join(names)}]"
    yield guess(f"file: {listed}", f"by its columns; {rows:,} rows")
    yield from (f"{key}: {scalar(value)}" for key, value in files[0].keys.items() if key != "file")
    if first.doubt:
        yield from question(f"Is this `{first.table}`? If so, map another id or pick rows, as {first.doubt}.")
    elif first.table == "defaults" and not first.tells_of_default:
        yield from question("No heading speaks of default. Is this the default register?")
    if first.table == "defaults" and _is_tape(first):
        yield guess(
            f"where: {{{scalar(first.columns['default_date'].heading)}: {{not: null}}}}", "the others did not default"
        )
    places = {ours: first.columns[ours.name].place for ours in INPUT_TABLES[first.table] if ours.name in first.columns}
    for fault in plan_fields(connection, first.sample.table, places, {}, Choices(ReadOptions())).faults:
        yield from question(fault)
    unread = [column.heading for column in first.sample.columns if column not in first.columns.values()]
    if unread:
        yield from comment(f"{'Risk drivers' if first.table == 'loans' else 'Not read'}: {', '.join(unread)}")


def _column_lines(found: Match, tables: set[str]) -> Iterator[str]:
    for ours, theirs in found.columns.items():
        if plain_name(theirs.heading) != ours:
            yield guess(
                f"{ours}: {scalar(theirs.heading)}", "by its contents" if found.is_by_content(ours) else "by its name"
            )
        elif reason := objection(found.sample, ours, found.columns):
            yield from question(f"Is {shown(theirs.heading)} ours of that name? If not, rename it: {reason}.")
    for column in INPUT_TABLES[found.table]:
        if column.name in found.missing and column.is_due(tables) and column.name != "kind":
            fitting = [theirs.heading for theirs in found.could_be(column)]
            hint = f" It may be {' or '.join(map(shown, fitting[:5]))}." if fitting else ""
            if fitting and column.kind == "days":
                hint += " If that holds codes, give each one's days under `values`."
            answer = scalar(fitting[0]) if len(fitting) == 1 else "Their name"
            yield from question(
                f"Which column is `{column.name}`? {column.description}{hint}", f"{column.name}: {answer}"
            )
    for ours, theirs, reason in found.rejected:
        if ours not in found.columns and theirs not in found.columns.values():
            asked = f"Is {shown(theirs.heading)} `{ours}`? It is not read, as {reason}."
            yield from question(asked, f"{ours}: {scalar(theirs.heading)}")


def _value_lines(matches: list[Match]) -> Iterator[str]:
    lines: dict[str, dict[str, list[str]]] = defaultdict(dict)
    for found in matches:
        for ours in INPUT_TABLES[found.table]:
            for value in sorted(found.columns[ours.name].values) if ours.codes and ours.name in found.columns else ():
                meaning = code_meaning(value, ours.codes)
                if meaning is None:
                    asked = f"Which of {', '.join(ours.codes)} is {shown(value)}?"
                    lines[ours.name][value.lower()] = question(asked, f"{scalar(value)}: ...")
                elif value.lower() not in ours.codes:
                    line = f"{scalar(value)}: {meaning if meaning in ours.codes else 'null'}"
                    lines[ours.name][value.lower()] = [guess(line, "by the word")]
        if "kind" in found.missing and "amount" in found.columns:
            lines["kind"][""] = _sign_lines(found.columns["amount"])
    for name, by_value in lines.items():
        yield from section(name, [line for found in by_value.values() for line in found])


def _sign_lines(amount: Column) -> list[str]:
    if any(re.search(r"(?i)\d *(cr|d[rb])\.?$", value) for value in amount.values):
        return [guess("CR: recovery", "a credit to the loan"), guess("DR: cost", "a debit; it may be a drawing")]
    asked = "No column gives the kind of flow. Map one under `columns`, or say what the amounts' signs mean:"
    return [*question(asked, '"+": recovery'), '# "-": cost']


def _unit_lines(matches: list[Match]) -> Iterator[str]:
    columns = {name: theirs for found in matches for name, theirs in found.columns.items() if theirs.numbers}
    rates = [median(c.numbers) for found in matches if (c := found.columns.get("interest_rate")) and c.numbers]
    if rates and min(rates) < 1 <= max(rates):
        yield from question("`interest_rate` is in percent in one table and not in another. Give both one unit.")
        del columns["interest_rate"]
    # The reader takes a percent sign for itself, and `Column.numbers` has done so too.
    for name, most in (("interest_rate", 1), ("current_ltv", 5)):
        if name in columns and median(columns[name].numbers) >= most:
            yield guess(f"{name}: percent", f"a usual value is {median(columns[name].numbers):g}")
    for name, highest in (("pd", 1), ("lgd", 1.5)):
        if name in columns and max(columns[name].numbers) > highest:
            yield guess(f"{name}: percent", f"its values reach {max(columns[name].numbers):g}")
    if days := columns.get("days_past_due"):
        if mentions(days.heading, "INSTALMENTS"):
            yield guess("days_past_due: months", "by its name")
        elif 0 < max(days.numbers) < 30:
            asked = f"{shown(days.heading)} is at most {max(days.numbers):g}. Does it count `months` or `days`?"
            yield from question(asked, "days_past_due: months")


def _step_lines(matches: list[Match]) -> Iterator[str]:
    months = set()
    for found in matches:
        if found.table == "loan_months" and "month" in found.columns:
            with suppress(AmbiguousDatesError):
                dates = read_dates(found.columns["month"].values, None, is_periodic=True)
                months |= {12 * day.year + day.month for day in dates.values()}
    step = math.gcd(*(later - month for month, later in pairwise(sorted(months))))
    if step > 1 and step in _STEPS and len(months) > 2:
        yield guess(f"frequency: {_STEPS[step]}", f"the panel's dates are {step} months apart")
