"""The shapes in which time series are published. Each is taken apart into single series.

Wide: a row for each period, and a column for each series. Long: a row for each period and series. Transposed: a row for
each series, and a column for each period, perhaps in blocks side by side.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

from warehouse.config.base import Where
from warehouse.core.dates import looks_like_date
from warehouse.core.names import plain_name
from warehouse.errors import LgdError, more_lines, shown
from warehouse.reading import limits
from warehouse.reading.periods import date_column, period_heading, with_blocks_above, with_one_period_column
from warehouse.reading.records import Record
from warehouse.reading.rows import conditions, single_spaced

# Loosely: with a currency, a sign or a flag.
_NUMBER = re.compile(
    r"([A-Z]{1,3}\$|[A-Z]{3} |S/)?\W{0,4}\d[\d.,'\s]*([eE][-+]?\d+)?\W{0,3}([a-z]{1,3}\W?|[A-Z]{3}|[A-Z][)\]])?"
)
_VALUE_HEADINGS = re.compile(r"obs_?value|observation_value|value|valor|dato|total")
# What is said of one value, and so does not tell series apart.
_REMARK_HEADINGS = re.compile(r"obs_|.*(flag|status|footnote|comment|remark)|not[ae]s?$")


# Rows that head the two parts of a scenario's sheet.
_HISTORY = re.compile(r"(histor(y|ical|ic|ico|icos)|actuals?|outturns?|observed|datos_historicos)(_data|_values)?")
_PROJECTION = re.compile(r"(project(ions?|ed)|forecasts?|(proyeccion|prevision)(es)?|projecoes)(_data|_values)?")


class Point(NamedTuple):
    """`is_projected` if a row such as `Projections` above it, or a label beside it, parts it from the history."""

    line: int
    period: str
    text: str
    is_projected: bool = False


@dataclass(frozen=True)
class Series:
    """It answers to any of its `names`. `blocks` are headings that span it and others; `keys` tell it from its like."""

    source: str
    names: list[str]
    points: list[Point]
    blocks: list[str] = field(default_factory=list)
    keys: dict[str, str] = field(default_factory=dict)
    is_main_value: bool = False
    # The cells of its column and of every column of values, and all periods, whichever rows were picked.
    column: Sequence[str] = ()
    columns: Sequence[Sequence[str]] = ()
    periods: Sequence[str] = ()

    def part(self, is_projected: bool) -> "Series":
        """Only its history or only its projection, if the file tells them apart."""
        points = [point for point in self.points if point.is_projected == is_projected]
        return replace(self, points=points or self.points)


class NoDatesError(LgdError):
    pass


def count_periods(records: list[Record]) -> int:
    """How much the rows look like series."""
    if across := _periods_across(with_blocks_above(records)):
        return len(across[1])
    return date_column(with_one_period_column(records))[1]


def split_series(source: str, records: list[Record], where: Where) -> list[Series]:
    across = _periods_across(split := with_blocks_above(records))
    found = _transposed(source, split, *across, where) if across else _dated_rows(source, records, where)
    return [series for series in found if any(re.search(r"\d", point.text) for point in series.points)]


def _picked(source: str, headers: list[list[str]], rows: list[Record], where: Where) -> list[Record]:
    for condition in conditions(where):
        named = [cells for cells in headers if plain_name(condition.heading) in map(plain_name, cells)]
        place = condition.place_in(source, (named or headers or [[]])[-1])
        seen = sorted({row.cells[place].strip() for row in rows if place < len(row.cells)})
        rows = [row for row in rows if place < len(row.cells) and condition.admits(row.cells[place])]
        if not rows:
            raise LgdError(
                f"{source}: no row matches `where`. Its column {shown(condition.heading)} has "
                f"{', '.join(map(shown, seen[:12]))}. Use one of those in lgd.yml."
            )
    return rows


def _spanning(rows: list[list[str]], place: int, first: int) -> list[str]:
    """A heading over several columns is written in the first of them."""
    nearest = (next(filter(None, map(str.strip, cells[first : place + 1][::-1])), "") for cells in rows)
    return list(filter(None, nearest))


def _periods_across(records: list[Record]) -> tuple[int, dict[int, str]] | None:
    """The row whose cells are periods, and those by their places."""
    for index, (_, cells) in enumerate(records[: limits.MAX_LINES_ABOVE_HEADER]):
        periods = {place: period for place, cell in enumerate(cells) if (period := period_heading(cell))}
        if 0 in periods and any(map(str.strip, cells[1:])):
            return None
        if len(periods) < 2 or len(periods) < 0.6 * sum(bool(cell.strip()) for cell in cells[min(periods) :]):
            continue
        first, below = min(periods), [record.cells for record in records[index + 1 : index + 30]]
        is_spelled = not periods[first].isdigit()
        dated = sum(any(looks_like_date(cell, True) for cell in row[: first + is_spelled]) for row in below)
        # Values such as 2008 pass for periods too, but they stand beside a date, and do not step evenly.
        years = [int(period) for period in periods.values() if period.isdigit()]
        is_even = is_spelled or any(abs(later - year) == 1 for year, later in pairwise(years))
        is_even = is_even or (index == 0 and all(re.fullmatch(r"(19|20)\d\d+", str(year)) for year in years))
        if below and dated <= len(below) / 4 and is_even and len(set(periods.values())) > 1:
            return index, periods
    return None


def _transposed(
    source: str, records: list[Record], index: int, periods: dict[int, str], where: Where
) -> Iterator[Series]:
    first, header = min(periods), records[index]
    above = [record.cells for record in records[:index]]

    def labels(cells: list[str]) -> list[str]:
        # Eurostat joins its dimensions with commas, under `freq,unit,geo\TIME_PERIOD`.
        is_joined = "\\" in header.cells[0]
        return [part.strip() for cell in cells[:first] for part in (cell.split(",") if is_joined else [cell])]

    headings = [label.partition("\\")[0] for label in labels(header.cells)]
    below = [record for record in records[index + 1 :] if len(record.cells) > first]
    _check_widths(source, below, len(header.cells))
    cells_of = {line: cells + [""] * len(header.cells) for line, cells in below}
    rows = _picked(source, [headings], [Record(line, labels(cells)) for line, cells in below], where)
    blocks: list[list[int]] = [list(periods)]
    if len(set(periods.values())) < len(periods):
        blocks = [[first]]
        for before, place in pairwise(periods):
            is_repeat = periods[place] in (periods[other] for other in blocks[-1])
            if is_repeat or _spanning(above, place, first) != _spanning(above, before, first):
                blocks.append([])
            blocks[-1].append(place)
    body = [cells[place].strip() for cells in cells_of.values() for place in periods]
    for line, names in rows:
        for block in blocks:
            yield Series(
                source,
                list(filter(None, names)),
                [Point(line, periods[place], cells_of[line][place].strip()) for place in block],
                _spanning(above, block[0], first) if len(blocks) > 1 else [],
                {heading: name for heading, name in zip(headings, names, strict=False) if heading},
                column=body,
            )


def _check_widths(source: str, rows: list[Record], width: int, may_be_short: bool = True) -> None:
    wrong = [r for r in rows if any(map(str.strip, r.cells[width:])) or (len(r.cells) < width and not may_be_short)]
    if wrong:
        raise LgdError(
            f"{source}, line {wrong[0].line}: the row has {len(wrong[0].cells)} fields where {width} are due. Mend "
            f"the row, and quote any value that holds the delimiter.{more_lines(len(wrong), [r.line for r in wrong])}"
        )


def _dated_rows(source: str, records: list[Record], where: Where) -> Iterator[Series]:
    records = with_one_period_column(records)
    place, count = date_column(records)
    if not count:
        raise NoDatesError(
            f"{source}: no column of dates was found, and no row of them. Write periods as 2020-01, 2020Q1 or 2020."
        )

    def is_data(record: Record) -> bool:
        text = record.cells[place].strip() if len(record.cells) > place else ""
        # A mistyped date with a number beside it must be refused, not passed over as a title or note.
        is_mistyped = bool(re.fullmatch(r"[\w./ -]{0,9}\d[\d./-]*", text)) and any(
            re.fullmatch(r"-?[\d.,]*\d", cell.strip()) for cell in record.cells[place + 1 :]
        )
        return is_mistyped or (len(record.cells) > 1 and looks_like_date(text, True))

    records, projected = _without_part_headings(records, place)
    first = next(index for index, record in enumerate(records) if is_data(record))
    last = next(index for index in reversed(range(len(records))) if is_data(records[index]))
    headers, rows = [record.cells for record in records[:first] if len(record.cells) > 1], records[first : last + 1]
    width = max(place + 1, *map(len, headers)) if headers else len(rows[0].cells)
    # A row may leave off its last cells, if a header says how many there are.
    _check_widths(source, rows, width, may_be_short=bool(headers))
    if rows[0].line in projected:
        projected = set()
    rows = [Record(line, [*map(single_spaced, cells), *[""] * (width - len(cells))]) for line, cells in rows]
    unpicked = [[row.cells[p].strip() for row in rows] for p in range(width)]
    rows = _picked(source, headers, rows, where)
    names = [[cells[p].strip() for cells in headers if len(cells) > p and cells[p].strip()] for p in range(width)]
    headings = [(found or [""])[-1] for found in names]
    labels, values = _labels_and_values(rows, place, headings)
    for number, value in enumerate(values if len(values) > 1 else (), 1):
        names[value] = names[value] or [f"value {number}"]
    groups = defaultdict(list)
    key_places = _key_places(rows, place, labels, headings)
    for row in rows:
        groups[tuple(row.cells[p].strip() for p in key_places)].append(row)
    for group in groups.values():
        projected |= _labelled_as_projected(group, {label: headings[label] for label in labels})
        constant = {p: group[0].cells[p].strip() for p in labels if len({row.cells[p].strip() for row in group}) == 1}
        # The name that tells it from the others comes last.
        own_names = [constant[p] for p in sorted(constant, key=key_places.__contains__) if constant[p]]
        for value in values:
            is_main = bool(_VALUE_HEADINGS.fullmatch(plain_name(headings[value]))) and bool(labels)
            yield Series(
                source,
                names[value] + own_names if key_places and (is_main or len(values) == 1) else own_names + names[value],
                [Point(line, cells[place].strip(), cells[value].strip(), line in projected) for line, cells in group],
                _spanning(headers[:-1], value, place + 1),
                {headings[p]: name for p, name in constant.items() if headings[p]},
                is_main,
                unpicked[value],
                [unpicked[other] for other in values],
                unpicked[place],
            )


def _without_part_headings(records: list[Record], date_place: int) -> tuple[list[Record], set[int]]:
    """The other rows, and the lines of those under a heading of projections."""
    kept, projected, is_projected, is_below_dates = [], set(), False, False
    for record in records:
        # Links may leave zeros beside a heading. Above the dates, a row with other words is the table's header.
        label, *beside = [cell for cell in record.cells if cell.strip() not in ("", "0")] or [""]
        is_alone = not any(map(_NUMBER.fullmatch, beside)) if is_below_dates else not beside
        heading = plain_name(label).strip(":") if is_alone and label in record.cells[: date_place + 1] else ""
        if _HISTORY.fullmatch(heading) or _PROJECTION.fullmatch(heading):
            is_projected = not _HISTORY.fullmatch(heading)
            continue
        is_below_dates = is_below_dates or any(looks_like_date(cell, True) for cell in record.cells[: date_place + 1])
        kept.append(record)
        if is_projected:
            projected.add(record.line)
    return kept, projected


def _labelled_as_projected(rows: list[Record], labels: dict[int, str]) -> set[int]:
    """The lines that a column calls a forecast, or a scenario, where it calls the series' others history."""
    for place, heading in labels.items():
        names = {text: plain_name(text) for text in {row.cells[place] for row in rows}}
        if any(map(_HISTORY.fullmatch, names.values())):
            is_scenario = re.search("scenario|escenario|cenario", plain_name(heading))
            ahead = {
                text
                for text, name in names.items()
                if _PROJECTION.fullmatch(name) or (is_scenario and name and not _HISTORY.fullmatch(name))
            }
            return {row.line for row in rows if row.cells[place] in ahead}
    return set()


def _labels_and_values(rows: list[Record], date_place: int, headings: list[str]) -> tuple[list[int], list[int]]:
    """The places of the columns that describe series, and of those that hold their values."""
    labels: list[int] = []
    values: list[int] = []
    has_main_value = any(_VALUE_HEADINGS.fullmatch(plain_name(heading)) for heading in headings)
    is_long = len({row.cells[date_place] for row in rows}) < len(rows)
    for place in (place for place in range(len(headings)) if place != date_place):
        texts = {row.cells[place].strip() for row in rows} - {""}
        is_named_value = _VALUE_HEADINGS.fullmatch(plain_name(headings[place]))
        is_numeric = any(_NUMBER.fullmatch(text) for text in texts) and not all(map(_is_spelled_date, texts))
        if (
            (has_main_value or not is_numeric)
            and not is_named_value
            and _REMARK_HEADINGS.match(plain_name(headings[place]))
        ):
            continue
        is_code = (
            is_long and place < date_place and (len(texts) <= len(rows) / 2 or not all(map(_NUMBER.fullmatch, texts)))
        )
        (values if is_named_value or (is_numeric and not is_code) else labels).append(place)
    # With no number anywhere, the one other column is the values', and is refused at its own line.
    return (labels, values) if values or len(labels) != 1 else ([], labels)


def _is_spelled_date(text: str) -> bool:
    return not re.fullmatch(r"[\d.,]+", text) and looks_like_date(text, True)


def _key_places(rows: list[Record], date_place: int, labels: list[int], headings: list[str]) -> list[int]:
    """The columns that tell a long table's series apart."""

    def count(places: list[int]) -> int:
        return len({tuple(row.cells[place].strip() for place in places) for row in rows})

    varying = [p for p in labels if count([p]) > 1 and not _is_spelled_date(rows[0].cells[p].strip())]
    # In SDMX, all before the period is the key, even of series that share no period.
    is_sdmx = plain_name(headings[date_place]) == "time_period"
    keys = [place for place in varying if place < date_place] if is_sdmx else []
    for place in varying:
        if count([date_place, *keys, place]) > count([date_place, *keys]):
            keys.append(place)
    return keys
