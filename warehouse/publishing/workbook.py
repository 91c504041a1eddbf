"""Rows as an Excel workbook, in which no text is taken for a number, a date or a formula."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from itertools import count
from tempfile import TemporaryDirectory
from typing import Any, BinaryIO

from xlsxwriter import Workbook

from warehouse.errors import LgdError

# The names of a sheet's columns, and its rows.
Sheet = tuple[Sequence[str], Iterable[Sequence[Any]]]

_MOST_ROWS, _MOST_CHARACTERS, _LONGEST_TITLE, _FIRST_YEAR = 1_048_575, 32_767, 31, 1900
_DIGITS_KEPT = 15


def write_workbook(names: list[str], rows: Iterable[Sequence[Any]], out: BinaryIO) -> None:
    write_sheets({"Query": (names, rows)}, out)


def write_sheets(sheets: Mapping[str, Sheet], out: BinaryIO) -> None:
    """Write the sheets in their order, under the nearest titles that Excel allows.

    If a row fails, nothing is written to `out`.
    """
    # The rows wait on disk, and XlsxWriter removes them only after a success.
    with TemporaryDirectory() as folder:
        workbook = Workbook(out, {"constant_memory": True, "tmpdir": folder})
        try:
            for title, (names, rows) in sheets.items():
                _fill(workbook, _allowed_title(title, workbook.sheetnames), names, rows)
            workbook.close()
        finally:
            for sheet in workbook.worksheets():
                sheet.row_data_fh.close()


def _allowed_title(title: str, taken: Iterable[str]) -> str:
    allowed = re.sub(r"[\[\]:*?/\\\0-\x1f]", "_", title)[:_LONGEST_TITLE].strip("'") or "Sheet"
    # Excel keeps the title History for itself.
    used = {"history", *map(str.lower, taken)}
    endings = (f" ({number})" if number > 1 else "" for number in count(1))
    titles = (allowed[: _LONGEST_TITLE - len(ending)] + ending for ending in endings)
    return next(free for free in titles if free.lower() not in used)


def _fill(workbook: Workbook, title: str, names: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    sheet = workbook.add_worksheet(title)
    as_text, as_date, as_time = (
        workbook.add_format({"num_format": style}) for style in ("@", "yyyy-mm-dd", "yyyy-mm-dd hh:mm:ss")
    )
    sheet.freeze_panes(1, 0)
    for column, name in enumerate(names):
        sheet.set_column(column, column, max(len(name) + 2, 12))
    heading = workbook.add_format({"bold": True, "num_format": "@"})

    def write_text(row: int, column: int, text: str) -> None:
        if len(text) > _MOST_CHARACTERS:
            raise LgdError(f"Row {row} of `{names[column]}` is too long for a cell. Shorten it, or use --format csv.")
        style = as_text if row else heading
        # XlsxWriter would take such text for markup of its own.
        if text.startswith("<r>") and text.endswith("</r>"):
            sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], style)
        else:
            sheet.write_string(row, column, text, style)

    for column, name in enumerate(names):
        write_text(0, column, name)
    for row, values in enumerate(rows, 1):
        if row > _MOST_ROWS:
            raise LgdError(f"A sheet holds {_MOST_ROWS:,} rows, and there are more. Filter them, or use --format csv.")
        for column, value in enumerate(values):
            if isinstance(value, bool):
                sheet.write_boolean(row, column, value)
            elif _is_excel_number(value):
                sheet.write_number(row, column, float(value))
            elif isinstance(value, date) and value.year >= _FIRST_YEAR and not getattr(value, "tzinfo", None):
                sheet.write_datetime(row, column, value, as_time if isinstance(value, datetime) else as_date)
            elif value is not None:
                write_text(row, column, f"{value:f}" if isinstance(value, Decimal) else str(value))


def _is_excel_number(value: Any) -> bool:
    """An exact number that Excel would round is kept whole, as text."""
    if isinstance(value, float):
        return math.isfinite(value)
    if not isinstance(value, int | Decimal) or not math.isfinite(value):
        return False
    return abs(value) < 10**_DIGITS_KEPT and Decimal(f"{float(value):.{_DIGITS_KEPT}g}") == value
