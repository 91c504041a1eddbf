"""Tell what each file is, and put the draft together."""

import tempfile
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import duckdb

from warehouse.config.base import ReadOptions
from warehouse.config.macro import SeriesFile
from warehouse.errors import LgdError
from warehouse.inspection.macro import series_lines
from warehouse.inspection.matching import best_match
from warehouse.inspection.portfolio import TableFile, portfolio_lines
from warehouse.inspection.samples import sample
from warehouse.inspection.writing import comment, question, scalar, section
from warehouse.landing.agency_layouts import LayoutFinder
from warehouse.reading.files import InputFile, find_files, unpack
from warehouse.reading.numbers import define_number_macros
from warehouse.reading.series import open_series
from warehouse.reading.table import first_rows
from warehouse.reading.workbooks import sheet_records

_NO_DATA = (".yml", ".yaml", ".md", ".json", ".pdf")
# Series are read whole, into memory.
_LARGEST_SERIES_FILE = 50 * 2**20
_OPENING = """\
# A draft of lgd.yml. Paths are relative to the folder in which `lgd inspect` ran, so save it there.
# Check each GUESS and answer each QUESTION. Then run `lgd check`, and `lgd build`.
"""
_DISCOUNT = (
    "At what rate are flows discounted? Unset, it is the macro series `reference_rate` plus a margin if there is one, "
    "and otherwise each loan's `interest_rate`. A fraction, such as 0.05, is a fixed rate."
)


def draft(patterns: list[str]) -> str:
    root = Path.cwd()
    files: dict[str, Path] = {}
    for pattern in patterns:
        try:
            files |= find_files(root, [pattern], "")
        except LgdError:
            raise LgdError(f"No file matches {pattern!r}. Paths are relative to {root}.") from None
    with tempfile.TemporaryDirectory() as scratch, duckdb.connect(config={"temp_directory": scratch}) as connection:
        define_number_macros(connection.execute("set enable_progress_bar = false; set TimeZone = 'UTC'"))
        found = _Findings(connection, Path(scratch))
        for name, path in files.items():
            if path.suffix.lower() not in _NO_DATA:
                found.add(name, path)
        return _OPENING + "".join(f"{line}\n" for line in found.lines())


@dataclass
class _Findings:
    connection: duckdb.DuckDBPyConnection
    scratch: Path
    tables: list[TableFile] = field(default_factory=list)
    agency_files: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    macro: list[str] = field(default_factory=list)
    series_names: set[str] = field(default_factory=set)
    left_out: list[str] = field(default_factory=list)

    def add(self, name: str, path: Path) -> None:
        try:
            for file in unpack(name, path, self.scratch):
                member = {"member": file.name.rpartition("/")[2]} if file.name != name else {}
                for sheet in _sheets(file):
                    self._add_one(file, {"file": name} | member | ({"sheet": sheet} if sheet else {}))
        except LgdError as error:
            self.left_out += comment(f"Left out: {error}")

    def _add_one(self, file: InputFile, keys: dict[str, str]) -> None:
        options = SeriesFile(sheet=keys.get("sheet"))
        if format := _agency(file):
            self.agency_files[format].append(keys["file"])
            return
        try:
            found = best_match(sample(self.connection, file, options, self.scratch))
        except LgdError as error:
            found, reason = None, str(error)
        if not (found and found.is_named) and file.path.stat().st_size < _LARGEST_SERIES_FILE:
            with suppress(LgdError):
                table = open_series(self.connection, file, options)
                if table.row_count > 1 and not (found and not found.missing and found.table != "loans"):
                    self.macro += series_lines(self.connection, keys, table, self.series_names)
                    return
        if found and (found.is_named or (not found.missing and found.score > 0)):
            self.tables.append(TableFile(keys, found))
            return
        if found:
            headings = ", ".join(column.heading for column in found.sample.columns)
            reason = (
                f"{found.sample.table.name} has {found.sample.row_count:,} rows of {headings}, but no loan id or dates."
            )
        self.left_out += comment(f"Left out: {reason}")

    def lines(self) -> Iterator[str]:
        portfolios = section("book", portfolio_lines(self.connection, self.tables)) if self.tables else []
        for format, names in self.agency_files.items():
            listed = ", ".join(map(scalar, dict.fromkeys(names)))
            portfolios += section(format, [f"format: {format}", f"files: [{listed}]"])
        discount = question(_DISCOUNT, "settings: {discount: contract}") if portfolios else []
        for part in (self.left_out, section("portfolios", portfolios), section("macro", self.macro), discount):
            yield from ["", *part] if part else []


def _sheets(file: InputFile) -> list[str | None]:
    names = list(sheet_records(file, ReadOptions())) if file.is_workbook else []
    return [*names] if len(names) > 1 else [None]


def _agency(file: InputFile) -> str | None:
    with suppress(LgdError):
        for head in first_rows(file, "cp1252").values() if file.kind == "text" else ():
            for format in ("freddie_mac", "fannie_mae"):
                if LayoutFinder(format).first_row(head):
                    return format
    return None
