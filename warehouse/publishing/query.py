"""Query the published warehouse, and print the result."""

import csv
import json
import math
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import Any, TextIO

import duckdb

from warehouse.errors import LgdError
from warehouse.publishing.format import open_published
from warehouse.workspace import Workspace

Row = Sequence[Any]


def print_query(workspace: Workspace, sql: str, style: str, out: TextIO) -> None:
    with open_published(workspace.published_database) as connection:
        connection.execute("set search_path = 'lgd.marts,lgd.main'; set enable_progress_bar = false")
        try:
            result = connection.execute(sql)
            if result is None or not result.description:
                raise LgdError('The query is empty. Try "show tables".')
            names = [column[0] for column in result.description]
            {"table": print_table, "csv": _print_csv, "json": _print_json, "xlsx": _print_xlsx}[style](
                names, _rows(result), out
            )
        except duckdb.Error as error:
            raise LgdError(f'{error}\nThe warehouse is read-only; "show tables" lists its marts.') from None


def _rows(result: duckdb.DuckDBPyConnection) -> Iterator[Row]:
    while batch := result.fetchmany(10_000):
        yield from batch


def _as_spreadsheet_text(value: Any) -> Any:
    """A spreadsheet runs text that starts like a formula; an apostrophe keeps it text."""
    is_formula = isinstance(value, str) and (value[:1] in ("\t", "\r") or value.lstrip()[:1] in tuple("=+-@"))
    return f"'{value}" if is_formula else value


def _print_csv(names: list[str], rows: Iterable[Row], out: TextIO) -> None:
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(map(_as_spreadsheet_text, names))
    writer.writerows(map(_as_spreadsheet_text, row) for row in rows)


def _as_json(value: Any) -> Any:
    if isinstance(value, float | Decimal):
        return float(value) if math.isfinite(value) else None
    return value


def _print_json(names: list[str], rows: Iterable[Row], out: TextIO) -> None:
    keys = [name if name not in names[:place] else f"{name}_{place + 1}" for place, name in enumerate(names)]
    out.write("[")
    for number, row in enumerate(rows):
        record = dict(zip(keys, map(_as_json, row), strict=True))
        out.write((",\n " if number else "") + json.dumps(record, default=str, ensure_ascii=False))
    out.write("]\n")


def _print_xlsx(names: list[str], rows: Iterable[Row], out: TextIO) -> None:
    from warehouse.publishing.workbook import write_workbook

    if out.isatty():
        raise LgdError("A workbook cannot be shown here. Send it to a file: add `> NAME.xlsx`.")
    write_workbook(names, rows, out.buffer)


def _as_cell(value: Any) -> str:
    if isinstance(value, float):
        return repr(round(value, 6) if abs(value) >= 1e-4 else float(f"{value:.3g}"))
    text = "NULL" if value is None else str(value)
    return text if text.isprintable() else repr(text)[1:-1]


def print_table(names: list[str], rows: Iterable[Row], out: TextIO) -> None:
    values = list(rows)
    lines = [names, *([_as_cell(value) for value in row] for row in values)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    is_number = [any(isinstance(row[place], int | float | Decimal) for row in values) for place in range(len(names))]
    lines.insert(1, ["-" * width for width in widths])
    for line in lines:
        cells = (c.rjust(w) if right else c.ljust(w) for c, w, right in zip(line, widths, is_number, strict=True))
        out.write("  ".join(cells).rstrip() + "\n")
