"""Present any file to DuckDB as one relation of text columns.

A UTF-8 or Western European file streams straight into DuckDB, and one with a footer or another encoding does after a
bulk copy. One that DuckDB stumbles on is rewritten row by row, to mend what is harmless and name the rest.
"""

import codecs
import csv
import re
import tempfile
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path
from typing import Protocol, TypeVar

import duckdb

from warehouse.config.base import ReadOptions
from warehouse.core import progress
from warehouse.database.sql import file_literal, literal
from warehouse.errors import LgdError, more_lines, shown
from warehouse.reading import bulk, limits
from warehouse.reading.encoding import WESTERN, declared_encoding, detect_encoding, likely_encoding
from warehouse.reading.files import InputFile
from warehouse.reading.footers import is_footer, skipped_notes
from warehouse.reading.records import DELIMITERS, Record, split_lines, text_lines
from warehouse.reading.workbooks import date_epoch, error_notes, sheet_records

T = TypeVar("T")

_HEAD_ROWS = limits.MAX_LINES_ABOVE_HEADER + 20
_DUCKDB_ENCODINGS = {"utf-8": "utf-8", "utf-8-sig": "utf-8", "cp1252": "latin-1", "iso8859-1": "latin-1"}
_MOST_RAGGED_ROWS_KEPT = 1_000
# What DuckDB raises on text that it cannot split. Its message may quote bytes that are no UTF-8.
_STUMBLES = (duckdb.InvalidInputException, duckdb.NotImplementedException, UnicodeError)


@dataclass(frozen=True)
class Start:
    """Where a table starts: its header, if it has one, and the line of the last row above the data."""

    header: list[str]
    last_line_above_data: int
    width: int


class Recogniser(Protocol):
    """Knows one kind of table when it sees it."""

    def find_start(self, head: list[Record]) -> Start | None: ...

    def refusal(self, name: str, head: list[Record]) -> LgdError: ...


@dataclass(frozen=True)
class RawTable:
    """`relation` has the columns c0, c1, ... and, unless `is_streamed`, `line`.

    `rows` is an estimate. Rows of the wrong width are not in it: they are in `faults`, their cells in `stray_cells`.
    """

    name: str
    relation: str
    start: Start
    head: list[Record] = field(default_factory=list)
    delimiter: str | None = None
    types: list[str] | None = None
    path: Path | None = None
    notes: list[str] = field(default_factory=list)
    rows: int = 0
    # The file at `path` is UTF-8, with at most a header above its rows.
    is_tidy: bool = False
    may_be_sampled: bool = False
    is_sheet: bool = False
    epoch: str = "excel"
    faults: list[str] = field(default_factory=list)
    stray_cells: list[str] = field(default_factory=list)
    # The relation before `where`, whose other rows may show how numbers and dates are written.
    unpicked: str | None = None

    @property
    def is_streamed(self) -> bool:
        """DuckDB reads the user's text file or its bulk copy, at `path`."""
        return self.path is not None


class NeedsLineNumbersError(Exception):
    """A streamed file has a bad row, and only the slow path can say where."""


class SampleMisledError(NeedsLineNumbersError):
    """A row does not fit what the first rows showed. It may yet fit what all of them show."""


def read_table(
    connection: duckdb.DuckDBPyConnection,
    file: InputFile,
    options: ReadOptions,
    recogniser: Recogniser,
    scratch: Path,
    consume: Callable[[RawTable], T],
) -> T:
    """Call `consume` on the file's table; once more, by the slow path, if streaming fails."""
    if file.kind == "parquet":
        try:
            return consume(_parquet_table(connection, file, recogniser))
        except (duckdb.OutOfMemoryException, duckdb.InterruptException):
            raise
        except (duckdb.Error, UnicodeError) as error:
            reason = shown(str(error).splitlines()[0])
            raise LgdError(f"{file.name}: the Parquet file is damaged ({reason}). Export it again.") from None
    with tempfile.TemporaryDirectory(dir=scratch) as folder:
        copy = Path(folder, "rows.csv")
        records: Iterable[Record]
        if file.is_workbook:
            name, start, records = _choose_sheet(file, options, recogniser)
            table = RawTable(name, "", start, records[:_HEAD_ROWS], rows=len(records), is_sheet=True)
            table = replace(table, notes=error_notes(records), epoch=date_epoch(file))
        else:
            for encoding in _encodings(file, options):
                with suppress(NeedsLineNumbersError, *_STUMBLES):
                    table = _text_table(file, encoding, options, recogniser)
                    with suppress(*_STUMBLES):
                        if in_place := _in_place(connection, file, encoding, table):
                            return _consume_streamed(in_place, consume)
                    return _consume_streamed(_copied(file, encoding, table, copy), consume)
            table = _text_table(file, encoding, options, recogniser, is_final=True)
            assert table.delimiter
            records = split_lines(file.name, text_lines(file, encoding), table.delimiter)
        try:
            return consume(_rewrite(table, records, copy))
        except _STUMBLES as error:
            reason = shown(str(error).splitlines()[0])
            raise LgdError(f"{table.name} cannot be read as a table ({reason}). Export it again.") from None


def _consume_streamed(table: RawTable, consume: Callable[[RawTable], T]) -> T:
    if table.rows > 2 * limits.SAMPLE_ROWS:
        with suppress(SampleMisledError):
            return consume(replace(table, may_be_sampled=True))
    return consume(table)


def _encodings(file: InputFile, options: ReadOptions) -> Iterator[str]:
    """The likely encoding and then, if that was wrong, the one that all of the file shows."""
    yield (likely := likely_encoding(file, options.encoding))
    if likely == "utf-8" and (detected := detect_encoding(file, options.encoding)) != likely:
        yield detected


def column_names(width: int) -> list[str]:
    return [f"c{index}" for index in range(width)]


def top_rows(relation: str, count: int) -> str:
    """A bare `limit` takes its rows from whichever thread is first. Numbering them makes DuckDB read in order."""
    return f"(from {relation} qualify row_number() over () <= {count} limit {count})"


def csv_relation(path: Path, delimiter: str, skip: int, names: list[str], options: str = "") -> str:
    columns = dict.fromkeys(names, "varchar")
    # The sniffer stays off: it rounds numbers and drops rows. With blanks kept as empty text
    # (`nullstr`), a row with one field too many is an error even when that field is empty.
    return (
        f"read_csv({file_literal(path)}, auto_detect = false, header = false, skip = {skip}, "
        f"delim = {literal(delimiter)}, quote = '\"', escape = '\"', strict_mode = true, "
        "nullstr = chr(1), compression = 'none', hive_partitioning = false, "
        f"max_line_size = {limits.MAX_LINE_CHARACTERS}, columns = {columns}{options})"
    )


def _first_lines(file: InputFile, encoding: str) -> list[str]:
    return list(islice(text_lines(file, encoding, errors="replace"), _HEAD_ROWS))


def first_rows(file: InputFile, encoding: str) -> dict[str, list[Record]]:
    """As each delimiter splits them."""
    lines = _first_lines(file, encoding)
    return {delimiter: list(split_lines(file.name, lines, delimiter, strict=False)) for delimiter in DELIMITERS}


def _text_table(
    file: InputFile, encoding: str, options: ReadOptions, recogniser: Recogniser, is_final: bool = False
) -> RawTable:
    """What the first lines show, under the delimiter with which the table is recognised. It has no relation yet."""
    lines, heads = _first_lines(file, encoding), first_rows(file, encoding)
    by_cells = sorted(DELIMITERS, key=lambda d: -sum(len(record.cells) for record in heads[d]))
    if not heads[by_cells[0]]:
        raise LgdError(f"{file.name} is empty. Export it again, or take it out of lgd.yml.")
    is_guessed = encoding == WESTERN and not declared_encoding(file, options.encoding)
    notes = ["Read as Windows-1252. Set `encoding` if accented names look wrong."] if is_guessed else []
    rows = file.path.stat().st_size * len(lines) // len("".join(lines).encode(encoding, "replace"))
    for delimiter in by_cells:
        if start := recogniser.find_start(heads[delimiter]):
            # DuckDB would keep quotes that follow spaces.
            if not is_final and any(re.search(f'(^|[{delimiter}]) +"', line) for line in lines):
                raise NeedsLineNumbersError
            return RawTable(file.name, "", start, heads[delimiter], delimiter, notes=notes, rows=rows)
    raise recogniser.refusal(file.name, heads[by_cells[0]])


def _lines_above(table: RawTable) -> int:
    below = (line for line, _ in table.head if line > table.start.last_line_above_data)
    return next(below, table.start.last_line_above_data + 1) - 1


def _title_count(table: RawTable) -> int:
    return sum(line <= table.start.last_line_above_data and cells != table.start.header for line, cells in table.head)


def _in_place(
    connection: duckdb.DuckDBPyConnection, file: InputFile, encoding: str, table: RawTable
) -> RawTable | None:
    """The file as it lies, if DuckDB can read it. Its Latin-1 stumbles just where Windows-1252 differs."""
    assert table.delimiter
    known = _DUCKDB_ENCODINGS.get(codecs.lookup(encoding).name)
    if not known or bulk.find_end(file.path, table.delimiter, table.start.width):
        return None
    skip, names = _lines_above(table), column_names(table.start.width)
    relation = csv_relation(file.path, table.delimiter, skip, names, f", encoding = '{known}'")
    if skip > 1:
        # DuckDB has its own ideas of what a line is, where titles hold quotes or are blank.
        expected = [[cell.strip() for cell in cells] for line, cells in table.head if line > skip][:10]
        found = connection.execute(f"from {top_rows(relation, len(expected))}").fetchall()
        if not expected or [[(cell or "").strip() for cell in row] for row in found] != expected:
            return None
    notes = table.notes + skipped_notes(_title_count(table), [])
    return replace(
        table,
        relation=relation,
        path=file.path,
        notes=notes,
        is_tidy=skip <= 1 and known == "utf-8",
        start=replace(table.start, last_line_above_data=skip),
    )


def _copied(file: InputFile, encoding: str, table: RawTable, copy: Path) -> RawTable:
    assert table.delimiter
    bulk.copy_below(file, encoding, _lines_above(table), copy)
    footer = bulk.cut_footer(copy, table.delimiter, table.start.width, _lines_above(table))
    return replace(
        table,
        relation=csv_relation(copy, table.delimiter, 0, column_names(table.start.width)),
        start=replace(table.start, last_line_above_data=0),
        path=copy,
        is_tidy=True,
        notes=table.notes + skipped_notes(_title_count(table), footer),
    )


def _parquet_table(connection: duckdb.DuckDBPyConnection, file: InputFile, recogniser: Recogniser) -> RawTable:
    source = f"read_parquet({file_literal(file.path)}, hive_partitioning = false)"
    described = connection.execute(f"describe from {source}").fetchall()
    if len(described) > limits.MAX_COLUMNS:
        raise LgdError(f"{file.name} has over {limits.MAX_COLUMNS:,} columns. Remove those not needed.")
    headings = [column[0] for column in described]
    # DuckDB renames the second of two columns of one name, which would hide that there are two.
    stored = connection.execute(f"select name from parquet_schema({file_literal(file.path)})").fetchall()[1:]
    head = [Record(1, [name for (name,) in stored] if len(stored) == len(headings) else headings)]
    start = recogniser.find_start(head)
    if start is None:
        raise recogniser.refusal(file.name, head)
    names = ", ".join(column_names(len(described)))
    relation = f"(select *, file_row_number + 1 as line from {source} as stored({names}))"
    [(rows,)] = connection.execute(f"select count(*) from {source}").fetchall()
    types = [column[1] for column in described]
    return RawTable(file.name, relation, start, head, types=types, rows=rows, epoch=file.epoch)


def _choose_sheet(file: InputFile, options: ReadOptions, recogniser: Recogniser) -> tuple[str, Start, list[Record]]:
    sheets = sheet_records(file, options)
    if not sheets:
        raise LgdError(f"{file.name} is empty. Export it again, or take it out of lgd.yml.")
    starts = {name: start for name, rows in sheets.items() if (start := recogniser.find_start(rows[:_HEAD_ROWS]))}
    if not starts:
        raise recogniser.refusal(file.name, max(sheets.values(), key=len)[:_HEAD_ROWS])
    if len(starts) > 1:
        raise LgdError(
            f"{file.name}: the sheets {', '.join(map(shown, starts))} could each hold this table. "
            "Set `sheet` in lgd.yml, as in `{file: book.xlsx, sheet: Loans}`."
        )
    [(sheet, start)] = starts.items()
    return f"{file.name} [{sheet}]", start, sheets[sheet]


def _rewrite(table: RawTable, records: Iterable[Record], target: Path) -> RawTable:
    """Write the data rows as clean CSV, each after its line number."""
    start, titles, ragged_count = table.start, 0, 0
    footer: deque[Record] = deque()
    ragged: list[Record] = []

    def data_rows() -> Iterator[Record]:
        nonlocal titles
        for record in records:
            if record.line <= start.last_line_above_data:
                titles += record.cells != start.header
            elif is_footer(record.cells, start.width) and len(footer) < limits.MAX_FOOTER_LINES:
                footer.append(record)
            else:
                # With data below them, the rows held back were no footer.
                while footer:
                    yield footer.popleft()
                yield record

    with (
        target.open("w", encoding="utf-8", errors="replace", newline="") as stream,
        progress.stage(f"Reading {table.name} line by line", table.rows, "rows") as bar,
    ):
        writer = csv.writer(stream, lineterminator="\n", quoting=csv.QUOTE_ALL)
        for line, cells in data_rows():
            if len(cells) == start.width:
                writer.writerow([line, *cells])
            elif (ragged_count := ragged_count + 1) <= _MOST_RAGGED_ROWS_KEPT:
                ragged.append(Record(line, cells))
            if line % 10_000 == 0:
                bar.update(line)
    faults = [
        f"{table.name}, line {line}: the row has {len(cells)} fields where {start.width} are due "
        f"({shown(', '.join(cells))}). Mend the row, and quote any value that holds the delimiter."
        + more_lines(ragged_count, [record.line for record in ragged])
        for line, cells in ragged[:1]
    ]
    # Left to guess, DuckDB would take a line break in a cell for the file's own, or start a thread inside it.
    options = r", new_line = '\n', parallel = false"
    return replace(
        table,
        relation=csv_relation(target, ",", 0, ["line", *column_names(start.width)], options),
        notes=table.notes + skipped_notes(titles, footer),
        faults=faults,
        stray_cells=sorted({cell.strip() for record in ragged for cell in record.cells}),
    )
