"""Rows of cells, with their line numbers, from text files and workbooks."""

import csv
import re
import unicodedata
import zipfile
from collections.abc import Iterable, Iterator
from datetime import date
from pathlib import Path
from typing import NamedTuple

from python_calamine import CalamineError, CalamineWorkbook

from warehouse.errors import LgdError, shown, suggest
from warehouse.reading import limits
from warehouse.reading.files import InputFile

DELIMITERS = (",", ";", "\t", "|")


class Record(NamedTuple):
    line: int
    cells: list[str]


def plain_name(name: str) -> str:
    """A header without its case, accents and spacing: ` Días de mora` is `dias_de_mora`."""
    letters = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    return re.sub(r"[\s_\-]+", "_", letters.casefold().strip("\ufeff").strip())


def text_lines(file: InputFile, encoding: str, errors: str = "strict") -> Iterator[str]:
    number = 0
    try:
        with file.path.open(encoding=encoding, errors=errors, newline="") as stream:
            while line := stream.readline(limits.MAX_LINE_CHARACTERS + 1):
                number += 1
                if len(line) > limits.MAX_LINE_CHARACTERS:
                    raise LgdError(
                        f"{file.name}, line {number}: the line is longer than the limit of "
                        f"{limits.MAX_LINE_CHARACTERS:,} characters. Check the file's line ends."
                    )
                if "\0" in line:
                    raise LgdError(
                        f"{file.name}, line {number}: this is binary data, not text. Supply CSV, TSV, xlsx or Parquet."
                    )
                # Old Windows tools end a file with Ctrl-Z.
                yield line.rstrip("\x1a")
    except UnicodeError:
        raise LgdError(
            f"{file.name}, after line {number}: the text is not {encoding}. Correct `encoding` in lgd.yml."
        ) from None


def split_lines(name: str, lines: Iterable[str], delimiter: str, strict: bool = True) -> Iterator[Record]:
    """The rows that hold anything."""
    csv.field_size_limit(limits.MAX_LINE_CHARACTERS)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
    line = 1
    try:
        for cells in reader:
            _check_width(name, line, len(cells))
            if any(map(str.strip, cells)):
                yield Record(line, cells)
            line = reader.line_num + 1
    except csv.Error as error:
        raise LgdError(
            f"{name}, line {line}: a quotation mark is unmatched ({error}). Close it or double it."
        ) from None


def _check_width(name: str, line: int, width: int) -> None:
    if width > limits.MAX_COLUMNS:
        raise LgdError(
            f"{name}, line {line}: {width:,} columns is past the limit of {limits.MAX_COLUMNS:,}. "
            "Remove the columns that are not needed."
        )


def sheet_records(file: InputFile, wanted: str | None) -> dict[str, list[Record]]:
    """The rows of the wanted sheet, or of every sheet that has any."""
    try:
        _check_grid_size(file.name, file.path)
        with file.path.open("rb") as stream:
            workbook = CalamineWorkbook.from_filelike(stream)
        names = [n for n in workbook.sheet_names if wanted is None or plain_name(n) == plain_name(wanted)]
        if wanted and not names:
            raise LgdError(f"{file.name} has no sheet {shown(wanted)}. {suggest(wanted, workbook.sheet_names)}")
        grids = {name: workbook.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in names}
    except (CalamineError, zipfile.BadZipFile) as error:
        raise LgdError(f"{file.name}: the workbook cannot be read ({error}). Save it again.") from None
    sheets = {}
    for name, grid in grids.items():
        _check_width(file.name, 1, len(grid[0]) if grid else 0)
        rows = (Record(line, [_cell_text(cell) for cell in row]) for line, row in enumerate(grid, 1))
        if records := [record for record in rows if any(map(str.strip, record.cells))]:
            sheets[name] = records
    return sheets


def _check_grid_size(name: str, path: Path) -> None:
    """One stray cell far down and far right makes a small file a grid too large for memory."""
    filled_cell = re.compile(rb'c r="([A-Z]{1,3})(\d+)"[^>/]*>')
    with zipfile.ZipFile(path) as archive:
        for entry in (e for e in archive.namelist() if e.startswith("xl/worksheets/")):
            last_row, last_column = 0, b"A"
            with archive.open(entry) as stream:
                while chunk := stream.read(2**24):
                    if cells := filled_cell.findall(chunk):
                        last_row = max(last_row, int(cells[-1][1]))
                        letters = {last_column, *(cell[0] for cell in cells)}
                        last_column = max(letters, key=lambda column: (len(column), column))
            width = sum((letter - 64) * 26**place for place, letter in enumerate(last_column[::-1]))
            if last_row * width > limits.MAX_SHEET_CELLS:
                raise LgdError(
                    f"{name}: a sheet reaches {last_column.decode()}{last_row}, past the limit of "
                    f"{limits.MAX_SHEET_CELLS:,} cells. Clear the stray cells, or save it as CSV."
                )


def _cell_text(cell: object) -> str:
    if isinstance(cell, date):
        return cell.isoformat()[:10]
    if isinstance(cell, float):
        if cell.is_integer() and abs(cell) < 1e15:
            return str(int(cell))
        # A fourth decimal keeps a true number such as 1.234 from looking like thousands.
        return repr(cell) + ("0" if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", repr(cell)) else "")
    return str(cell)
