"""Read time series as central banks and statistics offices lay them out."""

import html
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import islice, pairwise

from duckdb import DuckDBPyConnection

from warehouse.config.base import ReadOptions
from warehouse.errors import LgdError, shown, suggest
from warehouse.reading import limits
from warehouse.reading.dates import AmbiguousDatesError, looks_like_date, period_months, read_dates
from warehouse.reading.encoding import detect_encoding
from warehouse.reading.files import InputFile
from warehouse.reading.numbers import AmbiguousNumbersError, NumberEvidence, number_sql, settle_mark
from warehouse.reading.records import DELIMITERS, Record, plain_name, sheet_records, split_lines, text_lines
from warehouse.sql import file_literal

_MISSING = {
    "",
    ".",
    "..",
    "...",
    "…",
    "_",
    "-",
    "–",
    ":",
    "na",
    "n/a",
    "#n/a",
    "nan",
    "null",
    "nd",
    "n.d.",
    "n.a.",
}
_YEAR_HEADING = re.compile(r"(\d{4})(?: \[YR\d{4}\])?")


@dataclass(frozen=True)
class Observation:
    line: int
    day: date
    value: float | None
    has_percent_sign: bool
    period_months: int | None


@dataclass(frozen=True)
class SeriesTable:
    """Dated rows under any number of header rows."""

    name: str
    headers: list[Record]
    rows: list[Record]
    date_place: int
    delimiter: str | None

    def names(self, place: int) -> list[str]:
        cells = (row.cells[place].strip() for row in self.headers if len(row.cells) > max(place, 1))
        return [cell for cell in cells if cell]

    def value_places(self) -> list[int]:
        places = (place for place in range(len(self.rows[0].cells)) if place != self.date_place)
        return [place for place in places if any(re.search(r"\d", row.cells[place]) for row in self.rows)]

    def find(self, column: str | None) -> int:
        places = self.value_places()
        if not places:
            raise LgdError(f"{self.name} has dates but no values. Download it again.")
        if column is None and len(places) == 1:
            return places[0]
        choices = [(self.names(place) or ["(unnamed)"])[0] for place in places]
        if column is None:
            raise LgdError(
                f"{self.name} holds {len(places)} series. Set `column` in lgd.yml. "
                f"The first are: {', '.join(map(shown, choices[:12]))}."
            )
        matches = [place for place in places if plain_name(column) in map(plain_name, self.names(place))]
        if not matches:
            raise LgdError(f"{self.name} has no values under {shown(column)}. {suggest(column, choices)}")
        if len(matches) > 1:
            raise LgdError(
                f"{self.name}: {len(matches)} series answer to {shown(column)}. Set `column` to a name or "
                "code that only one has."
            )
        return matches[0]


def open_series(connection: DuckDBPyConnection, file: InputFile, options: ReadOptions) -> SeriesTable:
    delimiter = None
    if file.kind == "parquet":
        result = connection.execute(f"select columns(*)::varchar from read_parquet({file_literal(file.path)})")
        records = [Record(0, [column[0] for column in result.description])]
        records += [Record(n, [cell or "" for cell in row]) for n, row in enumerate(result.fetchall(), 1)]
    elif file.kind == "workbook":
        sheets = {name: rows for name, rows in sheet_records(file, options.sheet).items() if _dated_rows(rows)}
        if len(sheets) > 1:
            # A notes sheet has a date or two; a second long series is a real choice.
            sheets = {name: rows for name, rows in sheets.items() if _dated_rows(rows) > 3} or sheets
        if len(sheets) > 1:
            raise LgdError(f"{file.name}: several sheets hold series ({', '.join(sheets)}). Set `sheet` in lgd.yml.")
        records = next(iter(sheets.values()), [])
    else:
        lines = list(text_lines(file, detect_encoding(file, options.encoding)))
        if len(lines) <= 2 and "<br>" in "".join(lines):  # BCRP's API answers in one line of HTML.
            lines = html.unescape("".join(lines)).split("<br>")
        head = lines[: 2 * limits.MAX_LINES_ABOVE_HEADER]
        delimiter = max(DELIMITERS, key=lambda d: _dated_rows(list(split_lines(file.name, head, d, False))))
        records = list(split_lines(file.name, lines, delimiter))
    return _locate(file.name, _years_as_rows(records), delimiter)


def _years_as_rows(records: list[Record]) -> list[Record]:
    """Turn the World Bank's layout, a series to a row and a year to a column, on its side."""
    for index, (line, cells) in enumerate(records[: limits.MAX_LINES_ABOVE_HEADER]):
        years = {
            place: found[1] for place, cell in enumerate(cells) if (found := _YEAR_HEADING.fullmatch(cell.strip()))
        }
        if len(years) < 3 or any(looks_like_date(cell, True) for cell in cells[: min(years)]):
            continue
        if min(years) and all(int(later) - int(year) == 1 for year, later in pairwise(years.values())):
            series = [record.cells for record in records[index + 1 :] if len(record.cells) > max(years)]
            return [
                Record(line, [years.get(place, ""), *(row[place] for row in series)]) for place in range(max(years) + 1)
            ]
    return records


def _date_counts(records: list[Record]) -> list[int]:
    head = list(islice((r.cells for r in records if len(r.cells) > 1), 2 * limits.MAX_LINES_ABOVE_HEADER))
    return [sum(len(cells) > place and looks_like_date(cells[place], True) for cells in head) for place in range(4)]


def _dated_rows(records: list[Record]) -> int:
    return max(_date_counts(_years_as_rows(records)))


def _locate(name: str, records: list[Record], delimiter: str | None) -> SeriesTable:
    counts = _date_counts(records)
    if not max(counts):
        raise LgdError(f"{name}: no column of dates was found. Put dates first and values beside them.")
    # Values such as 2008 or 41250 pass for dates too, so the first column that nearly ties wins.
    place = next(place for place, count in enumerate(counts) if count >= 0.8 * max(counts))

    def is_data(record: Record) -> bool:
        text = record.cells[place].strip() if len(record.cells) > place else ""
        # A mistyped date with a number beside it must be refused, not passed over as a title or note.
        is_mistyped = bool(re.fullmatch(r"[\w./ -]{0,9}\d[\d./-]*", text)) and any(
            re.fullmatch(r"-?[\d.,]*\d", cell.strip()) for cell in record.cells[place + 1 :]
        )
        return is_mistyped or (len(record.cells) > 1 and looks_like_date(text, True))

    dated = [index for index, record in enumerate(records) if is_data(record)]
    headers, rows = records[: dated[0]], records[dated[0] : dated[-1] + 1]
    width = len(rows[0].cells)
    if headers and len(headers[-1].cells) > 1 and any(map(str.strip, rows[0].cells[len(headers[-1].cells) :])):
        width = len(headers[-1].cells)
    for line, cells in rows:
        if len(cells) != width:
            raise LgdError(
                f"{name}, line {line}: the row has {len(cells)} fields where {width} are due. "
                "Mend the row, and quote any value that holds the delimiter."
            )
    return SeriesTable(name, headers, rows, place, delimiter)


def read_observations(
    connection: DuckDBPyConnection, table: SeriesTable, place: int, options: ReadOptions
) -> list[Observation]:
    stamps = [row.cells[table.date_place].strip() for row in table.rows]
    texts = [row.cells[place].strip() for row in table.rows]
    try:
        days = read_dates(set(stamps), options.date_order, is_periodic=True, allow_periods=True)
        values = _numbers(connection, texts, table.delimiter, options)
    except (AmbiguousDatesError, AmbiguousNumbersError) as error:
        raise LgdError(f"{table.name}: {error}") from None
    observations = []
    for (line, _), stamp, text, value in zip(table.rows, stamps, texts, values, strict=True):
        if stamp not in days:
            raise LgdError(f"{table.name}, line {line}: {shown(stamp)} is not a date. Write it as YYYY-MM-DD.")
        if value is None and text.lower() not in _MISSING:
            raise LgdError(
                f"{table.name}, line {line}: {shown(text)} is not a number like the column's others. "
                "Correct it, leave it blank, or set `decimal` in lgd.yml."
            )
        observations.append(Observation(line, days[stamp], value, "%" in text, period_months(stamp)))
    return observations


def _numbers(
    connection: DuckDBPyConnection, texts: Sequence[str], delimiter: str | None, options: ReadOptions
) -> list[float | None]:
    cells = "(select unnest($1::varchar[]) as x, generate_subscripts($1::varchar[], 1) as place)"
    bare = [text.replace("%", "").strip() or None for text in texts]
    [(row,)] = connection.execute(f"select {NumberEvidence.sql('x')} from {cells}", [bare]).fetchall()
    mark = settle_mark(NumberEvidence.from_row(row), set(), "." if delimiter in (",", None) else "", options.decimal)
    numbers = connection.execute(f"select {number_sql('x', mark)} from {cells} order by place", [bare])
    return [number for (number,) in numbers.fetchall()]
