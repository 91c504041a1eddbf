"""The rows of a workbook's sheets, with each cell as its author sees it: 6.5% is a percentage, and #REF! no blank."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from pathlib import Path, PurePosixPath
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook

from warehouse.config.base import ReadOptions
from warehouse.core.names import plain_name
from warehouse.errors import LgdError, shown, suggest
from warehouse.reading import limits
from warehouse.reading.files import InputFile, refusing_damage
from warehouse.reading.records import Record, check_width

NO_VALUE = "#FORMULA!"
# An error as a sheet shows it, in any language. #N/A, a look-up that found nothing, is a blank.
ERROR_CELL = r"#[¡¿]?[A-ZÚ/0_]{3,}[!?]|#{3,}"
_BUILT_IN_PERCENT = ("9", "10")

Grids = dict[str, list[list[Any]]]


@dataclass(frozen=True)
class _Percent:
    fraction: float


def sheet_records(file: InputFile, options: ReadOptions) -> dict[str, list[Record]]:
    """The rows of the wanted sheet, or of every sheet that has any."""
    with _refusing_damage(file):
        grids = (_xlsx_grids if file.kind == "xlsx" else _xls_grids)(file, options.sheet)
    sheets = {}
    for name, grid in grids.items():
        check_width(file.name, 1, len(grid[0]) if grid else 0)
        rows = (Record(line, [_cell_text(cell, options.decimal) for cell in row]) for line, row in enumerate(grid, 1))
        if records := [record for record in rows if any(map(str.strip, record.cells))]:
            sheets[name] = records
    return sheets


def date_epoch(file: InputFile) -> str:
    """The day from which a file's bare day numbers count. Workbooks from older Macs start at 1904."""
    if not file.is_workbook:
        return file.epoch
    with _refusing_damage(file):
        if file.kind == "xls":
            import xlrd

            book = xlrd.open_workbook(file_contents=file.path.read_bytes(), on_demand=True, logfile=io.StringIO())
            return "excel_1904" if book.datemode else "excel"
        with zipfile.ZipFile(file.path) as archive:
            properties = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind("{*}workbookPr")
        return "excel_1904" if any(found.get("date1904") in ("1", "true") for found in properties) else "excel"


def _refusing_damage(file: InputFile) -> AbstractContextManager[None]:
    return refusing_damage(f"{file.name}: the workbook cannot be read", "Save it again as xlsx, without a password.")


def error_notes(records: list[Record]) -> list[str]:
    errors = [
        f"{column_letters(place)}{line}"
        for line, cells in records
        for place, cell in enumerate(cells)
        if cell.startswith("#") and re.fullmatch(f"#N/A|{ERROR_CELL}", cell)
    ]
    return [f"{len(errors):,} cell(s) show an error and give no value: {', '.join(errors[:5])}."] if errors else []


def column_letters(place: int) -> str:
    return (column_letters(place // 26 - 1) if place >= 26 else "") + chr(65 + place % 26)


def _column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(letters[::-1]))


def _wanted_sheets(file: InputFile, names: list[str], wanted: str | None) -> list[str]:
    found = [name for name in names if wanted is None or plain_name(name) == plain_name(wanted)]
    if wanted and not found:
        raise LgdError(f"{file.name} has no sheet {shown(wanted)}. {suggest(wanted, names)}")
    return found


def _is_percent_format(code: str) -> bool:
    """A percent sign in quotes, or escaped, is only a label."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].|\[[^\]]*\]', "", code)


def _xlsx_grids(file: InputFile, wanted: str | None) -> Grids:
    _check_grid_size(file.name, file.path)
    with file.path.open("rb") as stream:
        workbook = CalamineWorkbook.from_filelike(stream)
    names = _wanted_sheets(file, workbook.sheet_names, wanted)
    grids: Grids = {name: workbook.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in names}
    # Calamine is quick, but gives no formats, and a blank for an error or for a formula that was never worked out.
    with zipfile.ZipFile(file.path) as archive:
        parts, percent_styles = _sheet_parts(archive), _percent_styles(archive)
        for name, grid in grids.items():
            for row, column, error in _special_cells(archive, parts[name], percent_styles):
                if error:
                    grid += [[] for _ in range(row + 1 - len(grid))]
                    grid[row] += [""] * (column + 1 - len(grid[row]))
                    grid[row][column] = error
                elif isinstance(grid[row][column], int | float):
                    grid[row][column] = _Percent(grid[row][column])
            width = max(map(len, grid), default=0)
            for cells in grid:
                cells.extend([""] * (width - len(cells)))
    return grids


def _sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """Each sheet's name, and its file in the archive."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): str(PurePosixPath("/xl", link.get("Target", ""))).lstrip("/") for link in links}
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind("{*}sheets/{*}sheet")
    return {
        sheet.attrib["name"]: targets[link] for sheet in sheets for key, link in sheet.items() if key.endswith("}id")
    }


def _percent_styles(archive: zipfile.ZipFile) -> set[str]:
    if "xl/styles.xml" not in archive.namelist():
        return set()
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    codes = {found.get("numFmtId"): found.get("formatCode", "") for found in styles.iterfind("{*}numFmts/{*}numFmt")}
    formats = (style.get("numFmtId") for style in styles.iterfind("{*}cellXfs/{*}xf"))
    return {
        str(index)
        for index, number in enumerate(formats)
        if _is_percent_format(codes.get(number, "%" if number in _BUILT_IN_PERCENT else ""))
    }


def _special_cells(
    archive: zipfile.ZipFile, part: str, percent_styles: set[str]
) -> Iterator[tuple[int, int, str | None]]:
    """The row and column of each error, with its text, and of each percentage, without."""
    if not percent_styles and not any(re.search(rb"t=[\"']e[\"']|[<:]f[ >/]", c) for c in _chunks(archive, part)):
        return
    row = 0
    with archive.open(part) as stream:
        for _, element in ElementTree.iterparse(stream):
            if not element.tag.endswith("}row"):
                continue
            space, row, column = element.tag.removesuffix("row"), int(element.get("r", row + 1)), 0
            for cell in element:
                column = _column_number(cell.get("r", "").rstrip("0123456789")) or column + 1
                value, kind = cell.findtext(f"{space}v"), cell.get("t", "n")
                is_empty_text = kind == "inlineStr" or (kind == "str" and value is not None)
                if kind == "e":
                    yield row - 1, column - 1, value or NO_VALUE
                elif not value and not is_empty_text and cell.find(f"{space}f") is not None:
                    yield row - 1, column - 1, NO_VALUE
                elif value and kind == "n" and cell.get("s") in percent_styles:
                    yield row - 1, column - 1, None
            element.clear()


def _chunks(archive: zipfile.ZipFile, part: str) -> Iterator[bytes]:
    """They overlap, so that no tag is lost between two."""
    with archive.open(part) as stream:
        chunk = b""
        while more := stream.read(2**24):
            yield (chunk := chunk[-200:] + more)


def _check_grid_size(name: str, path: Path) -> None:
    """One stray cell far down and far right makes a small file a grid too large for memory."""
    filled_cell = re.compile(rb'c r="([A-Z]+)(\d+)"[^>/]*>')
    with zipfile.ZipFile(path) as archive:
        for entry in (e for e in archive.namelist() if e.startswith("xl/worksheets/")):
            last_row, width = 0, 1
            for chunk in _chunks(archive, entry):
                if cells := filled_cell.findall(chunk):
                    last_row = max(last_row, *map(int, {cell[1] for cell in cells}))
                    width = max(width, *(_column_number(letters.decode()) for letters in {cell[0] for cell in cells}))
            if last_row * width > limits.MAX_SHEET_CELLS:
                raise LgdError(
                    f"{name}: a sheet reaches {column_letters(width - 1)}{last_row}, past the limit of "
                    f"{limits.MAX_SHEET_CELLS:,} cells. Clear the stray cells, or save it as CSV."
                )


def _xls_grids(file: InputFile, wanted: str | None) -> Grids:
    import xlrd

    book = xlrd.open_workbook(file_contents=file.path.read_bytes(), formatting_info=True, logfile=io.StringIO())
    percent_formats = {key for key, found in book.format_map.items() if _is_percent_format(found.format_str or "")}

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        if cell.ctype == xlrd.XL_CELL_DATE and 1 <= cell.value < 2_958_466:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_NUMBER and book.xf_list[cell.xf_index].format_key in percent_formats:
            return _Percent(cell.value)
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    names = _wanted_sheets(file, book.sheet_names(), wanted)
    return {name: [list(map(value, row)) for row in book.sheet_by_name(name).get_rows()] for name in names}


def _cell_text(cell: object, decimal_mark: str | None) -> str:
    if isinstance(cell, date):
        return cell.isoformat()[:10]
    if isinstance(cell, _Percent):
        return _cell_text(float(Decimal(repr(cell.fraction)) * 100), decimal_mark) + "%"
    if isinstance(cell, float):
        if cell.is_integer() and abs(cell) < 1e15:
            return str(int(cell))
        # A fourth decimal keeps a true number such as 1.234 from looking like thousands.
        text = repr(cell) + ("0" if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", repr(cell)) else "")
        return text.replace(".", decimal_mark or ".")
    return str(cell)
