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
from warehouse.inspection.evidence import share_ids
from warehouse.inspection.macro import Economy
from warehouse.inspection.matching import BOOK_TABLES, Match, best_match
from warehouse.inspection.portfolio import TableFile, portfolio_lines
from warehouse.inspection.samples import sample
from warehouse.inspection.writing import comment, question, scalar, section
from warehouse.landing.agency_layouts import LayoutFinder
from warehouse.reading.files import InputFile, find_files, unpack
from warehouse.reading.numbers import define_number_macros
from warehouse.reading.series import SeriesTable, open_series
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
    # What is no loan file by its own showing: where it is, the table that it is most like, and its series.
    undecided: list[tuple[dict[str, str], Match | None, SeriesTable | None]] = field(default_factory=list)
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
        found, series, fault = None, None, None
        try:
            found = best_match(sample(self.connection, file, options, self.scratch))
        except LgdError as error:
            fault = error
        if not (found and found.names_loans) and file.path.stat().st_size < _LARGEST_SERIES_FILE:
            with suppress(LgdError):
                table = open_series(self.connection, file, options)
                series = table if table.row_count > 1 else None
        # A column such as `code` is an id in a long table of series too.
        is_long = series and any(one.is_main_value for one in series.series)
        if found and (found.names_loans or (found.is_named and not (is_long and found.missing))):
            self.tables.append(TableFile(keys, found))
        elif found or series:
            self.undecided.append((keys, found, series))
        else:
            self.left_out += comment(f"Left out: {fault}")

    def _belongs(self, found: Match, is_series: bool) -> bool:
        """Whether it is a table of the book after all, as it has the loans of another, or could be nothing else."""
        others = [file.match for file in self.tables]
        if found.doubt or found.table not in BOOK_TABLES:
            return bool(others) and not found.doubt
        if "loan_id" in found.columns and any(
            share_ids(found.ids, other.ids, must_cover=found.table == "loans")
            for other in others
            if "loan_id" in other.columns and {found.table, other.table} != {"loans"}
        ):
            return True
        return not is_series and not found.missing and found.table != "loans"

    def lines(self) -> Iterator[str]:
        economy = Economy(self.connection)
        # A table of loans comes last, as any of the others may vouch for it.
        for keys, found, series in sorted(self.undecided, key=lambda file: bool(file[1] and file[1].table == "loans")):
            if found and self._belongs(found, is_series=series is not None):
                self.tables.append(TableFile(keys, found))
            elif series:
                economy.add(keys, series)
                if found and found.table == "defaults" and found.has_one_row_a_loan and not found.missing:
                    self.left_out += question(f"{series.name} is taken for macro series. Or is it `defaults`?")
            elif found:
                self.left_out += _left_out(found)
        portfolios = section("book", portfolio_lines(self.connection, self.tables)) if self.tables else []
        for format, names in self.agency_files.items():
            listed = ", ".join(map(scalar, dict.fromkeys(names)))
            portfolios += section(format, [f"format: {format}", f"files: [{listed}]"])
        discount = question(_DISCOUNT, "settings: {discount: contract}") if portfolios else []
        for part in (self.left_out, section("portfolios", portfolios), *economy.sections(), discount):
            yield from ["", *part] if part else []


def _left_out(found: Match) -> list[str]:
    headings = ", ".join(column.heading for column in found.sample.columns)
    what = f"{found.sample.table.name} has {found.sample.row_count:,} rows of {headings}"
    if found.missing and found.is_by_content("loan_id"):
        return comment(f"Left out: {what}, but no loan id or dates.")
    reason = found.doubt or "no heading says that they are loans, and no other file has their ids"
    return question(f"Is this an input? It is left out. {what}. It could be `{found.table}`, but {reason}.")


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
