"""Present any file to DuckDB as one relation of text columns.

A clean UTF-8 file streams straight into DuckDB. Any other, or one that DuckDB stumbles on, is first
rewritten row by row: that mends what is harmless and finds the line of what is not.
"""

import csv
import re
import tempfile
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Protocol, TypeVar

import duckdb

from warehouse.config.base import ReadOptions
from warehouse.errors import LgdError, shown
from warehouse.reading import limits
from warehouse.reading.dates import looks_like_date
from warehouse.reading.encoding import WESTERN, declared_encoding, detect_encoding
from warehouse.reading.files import InputFile
from warehouse.reading.records import DELIMITERS, Record, sheet_records, split_lines, text_lines
from warehouse.sql import file_literal, literal

T = TypeVar("T")

_FOOTER_WORD = re.compile(
    r"\W*((grand |sub)?total(es|s)?|sum|suma|source|fuente|fonte|not[ae]s?|generated|generado|exported"
    r"|printed|end|fin|page|\d+ (rows?|records?|filas|registros))(?![\w-])",
    re.IGNORECASE,
)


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
    """`relation` has the columns c0, c1, ... and, unless `is_streamed`, `line`."""

    name: str
    relation: str
    start: Start
    head: list[Record] = field(default_factory=list)
    delimiter: str | None = None
    types: list[str] | None = None
    path: Path | None = None
    notes: list[str] = field(default_factory=list)

    @property
    def is_streamed(self) -> bool:
        """DuckDB reads the user's own text file, at `path`."""
        return self.path is not None


class NeedsLineNumbersError(Exception):
    """A streamed file has a bad row, and only the slow path can say where."""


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
        except (duckdb.InvalidInputException, duckdb.ConversionException) as error:
            reason = str(error).splitlines()[0]
            raise LgdError(f"{file.name}: the Parquet file is damaged ({reason}). Export it again.") from None
    notes: list[str] = []
    records: Iterable[Record]
    if file.kind == "workbook":
        name, start, records = _choose_sheet(file, options, recogniser)
        delimiter, head = None, records[:_HEAD_ROWS]
    else:
        name = file.name
        declared = declared_encoding(file, options.encoding)
        if declared in (None, "utf-8", "utf-8-sig") and (streamed := _streamed_table(file, recogniser)):
            try:
                return consume(streamed)
            except (NeedsLineNumbersError, duckdb.InvalidInputException):
                pass
        encoding = detect_encoding(file, options.encoding)
        if encoding == WESTERN and not declared:
            notes.append("Read as Windows-1252. Set `encoding` if accented names look wrong.")
        delimiter, found, head = _sniff(file, encoding, recogniser)
        if found is None:
            raise recogniser.refusal(name, head)
        start, records = found, split_lines(name, text_lines(file, encoding), delimiter)
    with tempfile.TemporaryDirectory(dir=scratch) as folder:
        rewritten = Path(folder, "rows.csv")
        notes += _rewrite(name, records, start, rewritten)
        relation = csv_relation(rewritten, ",", 0, ["line", *column_names(start.width)])
        return consume(RawTable(name, relation, start, head, delimiter, notes=notes))


_HEAD_ROWS = limits.MAX_LINES_ABOVE_HEADER + 20


def column_names(width: int) -> list[str]:
    return [f"c{index}" for index in range(width)]


def csv_relation(path: Path, delimiter: str, skip: int, names: list[str]) -> str:
    columns = dict.fromkeys(names, "varchar")
    # The sniffer stays off: it rounds numbers and drops rows. With blanks kept as empty text
    # (`nullstr`), a row with one field too many is an error even when that field is empty.
    return (
        f"read_csv({file_literal(path)}, auto_detect = false, header = false, skip = {skip}, "
        f"delim = {literal(delimiter)}, quote = '\"', escape = '\"', strict_mode = true, "
        "nullstr = chr(1), compression = 'none', hive_partitioning = false, "
        f"max_line_size = {limits.MAX_LINE_CHARACTERS}, columns = {columns})"
    )


def _sniff(file: InputFile, encoding: str, recogniser: Recogniser) -> tuple[str, Start | None, list[Record]]:
    """The delimiter under which the table is recognised, or else the one that splits most."""
    lines = list(islice(text_lines(file, encoding, errors="replace"), _HEAD_ROWS))
    heads = {d: list(split_lines(file.name, lines, d, strict=False)) for d in DELIMITERS}
    by_cells = sorted(DELIMITERS, key=lambda d: -sum(len(record.cells) for record in heads[d]))
    if not heads[by_cells[0]]:
        raise LgdError(f"{file.name} is empty. Export it again, or take it out of lgd.yml.")
    for delimiter in by_cells:
        if start := recogniser.find_start(heads[delimiter]):
            return delimiter, start, heads[delimiter]
    return by_cells[0], None, heads[by_cells[0]]


def _streamed_table(file: InputFile, recogniser: Recogniser) -> RawTable | None:
    delimiter, start, head = _sniff(file, "utf-8-sig", recogniser)
    if start is None or start.last_line_above_data > 1 or "\ufffd" in "".join(start.header):
        return None
    with file.path.open("rb") as stream:
        stream.seek(max(0, file.path.stat().st_size - 65_536))
        last_lines = stream.read().decode(errors="replace").rstrip().splitlines()[-1:]
    if any(_is_footer(r.cells, start.width) for r in split_lines(file.name, last_lines, delimiter, False)):
        return None
    relation = csv_relation(file.path, delimiter, start.last_line_above_data, column_names(start.width))
    return RawTable(file.name, relation, start, head, delimiter, path=file.path)


def _parquet_table(connection: duckdb.DuckDBPyConnection, file: InputFile, recogniser: Recogniser) -> RawTable:
    source = f"read_parquet({file_literal(file.path)}, hive_partitioning = false)"
    described = connection.execute(f"describe from {source}").fetchall()
    if len(described) > limits.MAX_COLUMNS:
        raise LgdError(f"{file.name} has over {limits.MAX_COLUMNS:,} columns. Remove those not needed.")
    head = [Record(1, [column[0] for column in described])]
    start = recogniser.find_start(head)
    if start is None:
        raise recogniser.refusal(file.name, head)
    names = ", ".join(column_names(len(described)))
    relation = f"(select *, file_row_number + 1 as line from {source} as stored({names}))"
    return RawTable(file.name, relation, start, head, types=[column[1] for column in described])


def _choose_sheet(file: InputFile, options: ReadOptions, recogniser: Recogniser) -> tuple[str, Start, list[Record]]:
    sheets = sheet_records(file, options.sheet)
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


def _is_footer(cells: list[str], width: int) -> bool:
    """A total or a remark. A row with a date beside it, or one cut short, is data and is never dropped."""
    filled = [cell.strip() for cell in cells if cell.strip()]
    if len(filled) == 1 and width > 1 and (" " in filled[0] or not re.search(r"\w", filled[0])):
        return True
    is_dated = any(re.search(r"\d[-/]\d|[A-Za-z]", cell) and looks_like_date(cell) for cell in filled[1:])
    return bool(_FOOTER_WORD.match(filled[0])) and not (is_dated and len(filled) > 2)


def _rewrite(name: str, records: Iterable[Record], start: Start, target: Path) -> list[str]:
    """Write the data rows as clean CSV, each after its line number. Returns notes on what was left out."""
    footer: deque[Record] = deque()
    titles = 0

    def data_rows() -> Iterator[Record]:
        nonlocal titles
        for record in records:
            if record.line <= start.last_line_above_data:
                titles += record.cells != start.header
            elif _is_footer(record.cells, start.width) and len(footer) < limits.MAX_FOOTER_LINES:
                footer.append(record)
            else:
                # With data below them, the rows held back were no footer.
                while footer:
                    yield footer.popleft()
                yield record

    with target.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.writer(stream)
        for line, cells in data_rows():
            if len(cells) != start.width:
                raise LgdError(
                    f"{name}, line {line}: the row has {len(cells)} fields where {start.width} are due "
                    f"({shown(', '.join(cells))}). Mend the row, and quote any value that holds the delimiter."
                )
            writer.writerow([line, *cells])
    notes = [f"Skipped {titles} title line(s) above the table."] if titles else []
    return notes + [f"Skipped the footer on line {line}: {shown(' '.join(cells).strip())}." for line, cells in footer]
