"""Read time series as central banks and statistics offices publish them, and pick the one that is wanted."""

import html
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from typing import Any

import duckdb

from warehouse.config.base import ReadOptions
from warehouse.config.macro import SeriesFile
from warehouse.core.dates import AmbiguousDatesError, UnknownOrderError, period_months, read_dates, shown_order
from warehouse.core.names import plain_name
from warehouse.database.sql import file_literal
from warehouse.errors import LgdError, more_lines, shown, suggest
from warehouse.reading import limits
from warehouse.reading.encoding import detect_encoding
from warehouse.reading.files import InputFile, refusing_damage
from warehouse.reading.instants import UNKNOWN_ZONE, ZONE_REMEDY, without_time
from warehouse.reading.layouts import Point, Series, count_periods, split_series
from warehouse.reading.numbers import AmbiguousNumbersError, NumberEvidence, likely_decimal, number_sql, settle_mark
from warehouse.reading.records import DELIMITERS, Record, split_lines, text_lines
from warehouse.reading.workbooks import ERROR_CELL, date_epoch, sheet_records

_MISSING = re.compile(r"|\.{1,4}|[…_\-–—:x]|#?n[./]?[ad]\.?|nan|null|\[[a-z]\]")
# Letters after a value that call it provisional, estimated and so on. `bn`, `m` and `k` would be multipliers.
_FLAGS = re.compile(r"(?<=[\d:])(\s+(?!bn)[bcdefinprsuz]{1,3}|\s*[(\[][A-Za-z]{1,2}[)\]]|\s*\*+)$")
_CELLS = "(select unnest($1::varchar[]) as x, generate_subscripts($1::varchar[], 1) as place)"


@dataclass(frozen=True)
class Observation:
    line: int
    day: date
    value: float | None
    has_percent_sign: bool
    period_months: int | None


@dataclass(frozen=True)
class SeriesTable:
    """The series of one file."""

    name: str
    series: list[Series]
    delimiter: str | None
    epoch: str

    @property
    def row_count(self) -> int:
        return max((len(series.points) for series in self.series), default=0)

    def named(self, wanted: str | None) -> "SeriesTable":
        """Those with that name or code, or under that heading. `ES: Spain` answers to either half."""
        if wanted is None:
            return self
        plain = plain_name(wanted)
        return self._first_to_match(
            wanted,
            lambda series: plain in map(plain_name, series.names),
            lambda series: plain in map(plain_name, series.blocks),
            lambda series: any(plain in map(plain_name, _code_and_label(name)) for name in series.names),
        )

    def under(self, heading: str | None) -> "SeriesTable":
        """Those with these words in a heading. `Adverse` is not `Severely adverse` where the file has both."""
        if heading is None:
            return self
        wanted = _words(heading)

        def headings(series: Series) -> list[str]:
            return list(map(_words, series.blocks + series.names))

        return self._first_to_match(
            heading,
            lambda series: wanted in headings(series),
            lambda series: any(found.startswith(wanted) for found in headings(series)),
            lambda series: any(wanted in found for found in headings(series)),
        )

    def _first_to_match(self, wanted: str, *tests: Callable[[Series], bool]) -> "SeriesTable":
        for test in tests:
            if found := list(filter(test, self.series)):
                return replace(self, series=found)
        names = dict.fromkeys(name for series in self.series for name in series.names + series.blocks)
        raise LgdError(f"{self.name} has no values under {shown(wanted)}. {suggest(wanted, names)}")

    def find(self, column: str | None) -> Series:
        found = self.named(column).series
        main = [series for series in found if series.is_main_value]
        # Beside a long table's values stand other numbers, such as their decimals.
        if main and any(plain_name(name).startswith("obs") for name in main[0].names):
            found = main
        if len(found) > 1:
            answer = f": {len(found)} series answer to {shown(column)}" if column else f" holds {len(found)} series"
            raise LgdError(f"{self.name}{answer}. {how_to_choose(found)}")
        return found[0]


def _words(text: str) -> str:
    return f" {' '.join(re.findall(r'[^_ .,;:()%/]+', plain_name(text)))} "


def _code_and_label(name: str) -> list[str]:
    found = re.fullmatch(r"(\w+): ?(.+)|(\d+) (.+)|(.+) \(([\w.]+)\)", name)
    return list(filter(None, found.groups())) if found else []


def how_to_choose(found: list[Series]) -> str:
    def choices(values: list[str]) -> str:
        return ", ".join(map(shown, list(dict.fromkeys(values))[:12]))

    if len({series.source for series in found}) > 1:
        return f"Several sheets hold series ({choices([series.source for series in found])}). Set `sheet` in lgd.yml."
    keys = [key for key in found[0].keys if len({series.keys.get(key) for series in found}) > 1]
    if keys:
        listed = "; ".join(
            f"{shown(key)}: {choices([series.keys.get(key, '') for series in found])}" for key in keys[:6]
        )
        example = f"{{{shown(keys[0])}: {shown(found[0].keys[keys[0]])}}}"
        return f"Set `where` in lgd.yml, such as `where: {example}`. They differ in {listed}."
    if len({tuple(series.names[-1:]) for series in found}) == 1 and len({tuple(s.blocks) for s in found}) > 1:
        return f"Set `heading` in lgd.yml to one of: {choices([(s.blocks or ['(none)'])[-1] for s in found])}."
    shared = set.intersection(*(set(series.names) for series in found))
    own = [next((name for name in series.names if name not in shared), "(unnamed)") for series in found]
    return f"Set `column` in lgd.yml to a name or code that only one has. The first are: {choices(own)}."


def open_series(connection: duckdb.DuckDBPyConnection, file: InputFile, options: SeriesFile) -> SeriesTable:
    """The file's series that `where`, `country` and `heading` pick."""
    delimiter = None
    if file.kind == "parquet":
        with refusing_damage(f"{file.name}: the Parquet file is damaged", "Export it again."):
            result = connection.execute(f"select columns(*)::varchar from read_parquet({file_literal(file.path)})")
            records = [Record(0, [column[0] for column in result.description])]
            records += [Record(n, [cell or "" for cell in row]) for n, row in enumerate(result.fetchall(), 1)]
        found = split_series(file.name, records, options.where)
    elif file.is_workbook:
        found = _series_of_sheets(file, options)
    else:
        lines = list(text_lines(file, detect_encoding(file, options.encoding)))
        if len(lines) <= 2 and "<br>" in "".join(lines):  # BCRP's API answers in one line of HTML.
            lines = html.unescape("".join(lines)).split("<br>")
        head = lines[: 2 * limits.MAX_LINES_ABOVE_HEADER]
        delimiter = max(DELIMITERS, key=lambda d: _fit(list(split_lines(file.name, head, d, False))))
        found = split_series(file.name, list(split_lines(file.name, lines, delimiter)), options.where)
    if not found:
        raise LgdError(f"{file.name} has dates but no values. Download it again.")
    return SeriesTable(file.name, found, delimiter, date_epoch(file)).named(options.country).under(options.heading)


def _fit(records: list[Record]) -> tuple[int, int]:
    """Under the right delimiter dates show and, where two tie, the header is split too."""
    return count_periods(records), sum(len(record.cells) > 1 for record in records)


def _series_of_sheets(file: InputFile, options: SeriesFile) -> list[Series]:
    sheets = sheet_records(file, options)
    counts = {name: count for name, records in sheets.items() if (count := count_periods(records))}
    # A notes sheet has a date or two; a second long series is a real choice.
    names = [name for name, count in counts.items() if count > 3] or list(counts)
    if len(names) < 2:
        return split_series(file.name, sheets[names[0]] if names else [], options.where)
    found: list[Series] = []
    for name in names:
        try:
            split = split_series(f"{file.name} [{name}]", sheets[name], options.where)
            found += [replace(series, names=[name, *series.names]) for series in split]
        except LgdError as error:
            raise LgdError(f"{error} If that sheet is not needed, set `sheet` in lgd.yml.") from None
    return found


def read_observations(
    connection: duckdb.DuckDBPyConnection, table: SeriesTable, series: Series, options: ReadOptions, months: int = 1
) -> list[Observation]:
    """Where the series comes at several frequencies, it is read at that of `months`, or else at its finest."""
    points = _of_one_frequency(series.points, months)
    if any(":" in point.period for point in points):
        periods = _each(connection, without_time("x", options.time_zone), [point.period for point in points])
        points = [point._replace(period=period) for point, period in zip(points, periods, strict=True)]
    texts = [_FLAGS.sub("", point.text) for point in points]
    try:
        days = _days(points, series, table.epoch, options)
        mark = _decimal_mark(connection, texts, series, table.delimiter, options)
        values: list[float | None] = _each(connection, number_sql("x", mark), _bare(texts))
    except (AmbiguousDatesError, AmbiguousNumbersError) as error:
        raise LgdError(f"{series.source}: {error}") from None
    read = list(zip(points, texts, values, strict=True))
    unread = [(p.line, p.text) for p, text, value in read if value is None and not _MISSING.fullmatch(text.lower())]
    undated = [(point.line, point.period) for point in points if point.period not in days]
    faults = {
        "is not a date. Write it as YYYY-MM-DD.": [cell for cell in undated if not cell[1].endswith(UNKNOWN_ZONE)],
        ZONE_REMEDY: [cell for cell in undated if cell[1].endswith(UNKNOWN_ZONE)],
        "is a spreadsheet's error, or a formula with no saved value. Mend it, or clear the cell.": [
            cell for cell in unread if re.fullmatch(ERROR_CELL, cell[1])
        ],
        "is not a number like the column's others. Correct it, or leave it blank.": [
            cell for cell in unread if not re.fullmatch(ERROR_CELL, cell[1])
        ],
    }
    if messages := [
        f"{series.source}, line {cells[0][0]}: {shown(cells[0][1])} {problem}"
        + more_lines(len(cells), [line for line, _ in cells])
        for problem, cells in faults.items()
        if cells
    ]:
        raise LgdError("\n".join(messages))
    return [Observation(p.line, days[p.period], value, "%" in text, period_months(p.period)) for p, text, value in read]


def _of_one_frequency(points: list[Point], months: int) -> list[Point]:
    """Years beside their own quarters and months repeat them. Years that follow quarters, in a scenario, do not."""
    spans = [period_months(point.period) or 1 for point in points]
    if len(set(spans)) == 1:
        return points
    days = read_dates({point.period for point in points}, "ymd", epoch="excel", allow_periods=True)
    years = {(span, days[p.period].year) for p, span in zip(points, spans, strict=True) if p.period in days}
    if len({year for _, year in years}) == len(years):
        return points
    present = {span for span, _ in years}
    wanted = months if months in present else min(present)
    if wanted == min(present) and spans.count(wanted) < max(map(spans.count, present)) / 2:
        # A stray month among quarters is a slip, and must not stand for the series.
        return points
    return [p for p, span in zip(points, spans, strict=True) if span == wanted or p.period not in days]


def _days(points: list[Point], series: Series, epoch: str, options: ReadOptions) -> dict[str, date]:
    periods = {point.period for point in points}
    read = partial(
        read_dates, periods, epoch=options.date_epoch, usual_epoch=epoch, is_periodic=True, allow_periods=True
    )
    try:
        return read(options.date_order)
    except UnknownOrderError:
        return read(shown_order(set(series.periods)))


def _decimal_mark(
    connection: duckdb.DuckDBPyConnection, texts: list[str], series: Series, delimiter: str | None, options: ReadOptions
) -> str:
    """What the series' own values leave open, the rest of their column settles, and then the other columns."""

    def evidence(cells: Sequence[str]) -> NumberEvidence:
        marked = f"(select x, decimal_mark(x) as mark from {_CELLS})"
        query = f"select {NumberEvidence.sql('x', 'mark')} from {marked}"
        return NumberEvidence.from_row(connection.execute(query, [_bare(cells)]).fetchall()[0][0])

    own, siblings = evidence(texts), set()
    if own.is_open and not options.decimal:
        own = own.helped_by(evidence(series.column))
        others = map(evidence, [series.column, *series.columns]) if own.is_open else ()
        siblings = {mark for found in others for mark, count in ((".", found.points), (",", found.commas)) if count}
    return settle_mark(own, siblings, likely_decimal(delimiter, siblings), options.decimal)


def _bare(texts: Sequence[str]) -> list[str | None]:
    return [_FLAGS.sub("", text).replace("%", "").strip() or None for text in texts]


def _each(connection: duckdb.DuckDBPyConnection, sql: str, texts: Sequence[str | None]) -> list[Any]:
    """`sql` for each text, which it calls `x`."""
    return [found for (found,) in connection.execute(f"select {sql} from {_CELLS} order by place", [texts]).fetchall()]
