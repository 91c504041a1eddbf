"""A query's rows as an Excel workbook, in which no text is taken for a number, a date or a formula."""

import math
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Any, BinaryIO

from xlsxwriter import Workbook

from warehouse.errors import LgdError

_MOST_ROWS, _MOST_CHARACTERS, _FIRST_YEAR = 1_048_575, 32_767, 1900
# Excel keeps 15 digits of a number.
_LARGEST_EXACT = 10**15


def write_workbook(names: list[str], rows: Iterable[Sequence[Any]], out: BinaryIO) -> None:
    workbook = Workbook(out, {"constant_memory": True})
    sheet = workbook.add_worksheet("Query")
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
                write_text(row, column, str(value))
    workbook.close()


def _is_excel_number(value: Any) -> bool:
    if isinstance(value, int):
        return abs(value) < _LARGEST_EXACT
    return isinstance(value, float | Decimal) and math.isfinite(value)
