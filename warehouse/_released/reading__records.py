from dataclasses import replace

from warehouse.config.base import ReadOptions
from warehouse.core.names import plain_name
from warehouse.reading import workbooks
from warehouse.reading.files import InputFile
from warehouse.reading.records import Record

__all__ = ["plain_name", "sheet_records"]


def sheet_records(file: InputFile, wanted: str | None) -> dict[str, list[Record]]:
    # The first release called an xlsx file's kind `workbook`.
    return workbooks.sheet_records(file if file.is_workbook else replace(file, kind="xlsx"), ReadOptions(sheet=wanted))
