"""The draft of the macro series and the scenarios."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from itertools import count
from pathlib import PurePath

from duckdb import DuckDBPyConnection

from warehouse.config.base import ReadOptions
from warehouse.core.names import plain_name
from warehouse.errors import LgdError
from warehouse.inspection.vocabulary import mentions, series_name
from warehouse.inspection.writing import comment, guess, question, scalar, section
from warehouse.landing.carrying import has_many_gaps
from warehouse.landing.macro import span_of
from warehouse.reading.layouts import Series
from warehouse.reading.series import Observation, SeriesTable, how_to_choose, read_observations

_MOST_SERIES_LISTED = 20


@dataclass(frozen=True, eq=False)
class _Listed:
    """One series of a file. `column` and `where` pick it from the others; `fault` says why it could not be read."""

    headings: list[str]
    column: str | None
    where: dict[str, str]
    observations: list[Observation]
    fault: str | None

    @cached_property
    def name(self) -> str:
        known = next(filter(None, map(series_name, self.headings)), None)
        return known or plain_name(self.headings[0])[:60] or "series"

    @property
    def is_rate(self) -> bool:
        return mentions(" ".join(self.headings), "RATE", "GROWTH", "UNEMPLOYMENT", "INTEREST")

    def runs_past(self, other: "_Listed") -> bool:
        return min(self.days) > min(other.days) and max(self.days) > max(other.days)

    @property
    def days(self) -> list[date]:
        return [found.day for found in self.observations] or [date.max]


@dataclass(frozen=True)
class _Part:
    """A file's history, or one of its scenarios. `keys` are its entries in YAML, and `why` tells of a scenario."""

    table: SeriesTable
    keys: dict[str, str]
    title: str
    listed: list[_Listed]
    why: str | None = None

    @property
    def is_named_like_a_scenario(self) -> bool:
        """A file that marks its own projections needs no such guess."""
        is_marked = any(point.is_projected for series in self.table.series for point in series.points)
        return mentions(self.title, "SCENARIO", "OUTLOOK") and not mentions(self.title, "HISTORY") and not is_marked

    def name_of(self, listed: _Listed) -> str:
        """Where a file has one series for several countries, none is the likelier, so each name says whose it is."""
        if sum(other.name == listed.name for other in self.listed) == 1:
            return listed.name
        return plain_name(f"{listed.name} {' '.join(listed.where.values()) or listed.column}")[:60]


@dataclass
class Economy:
    """Gathers the files of series, since only all of them together show which is history and which a scenario."""

    connection: DuckDBPyConnection
    parts: list[_Part] = field(default_factory=list)
    # The names that series have been given.
    taken: set[str] = field(default_factory=set)

    def add(self, keys: dict[str, str], table: SeriesTable) -> None:
        stem, entries = PurePath(keys["file"]).name.split(".")[0], {key: scalar(value) for key, value in keys.items()}
        title = f"{stem} {keys['sheet']}" if "sheet" in keys else stem
        groups: dict[tuple[str, str] | None, list[Series]] = defaultdict(list)
        for series in table.series:
            groups[next((item for item in series.keys.items() if mentions(item[0], "SCENARIO")), None)].append(series)
        for label, group in groups.items():
            where = _where(dict([label]) if label and len(groups) > 1 else {})
            part = _Part(replace(table, series=group), entries | where, title, [])
            if label and not mentions(label[1], "HISTORY"):
                self._add(replace(part, title=label[1], why=f"by its column {scalar(label[0])}"), stem, True)
                continue
            self._add(part, stem, is_projected=False)
            if any(point.is_projected for series in group for point in series.points):
                self._add(replace(part, why="its rows of projections"), stem, is_projected=True)

    def _add(self, part: _Part, stem: str, is_projected: bool) -> None:
        found, listed = _values_of(part.table), []
        if len(found) <= _MOST_SERIES_LISTED:
            picks = [_picks(part, series) for series in found]
            if len(found) == 1 or all(column for column, _ in picks):
                for series, (column, where) in zip(found, picks, strict=True):
                    headings = [column or stem, *series.names, stem] if len(found) > 1 else [stem, *series.names]
                    read = self._read(part.table, series.part(is_projected))
                    listed.append(_Listed(headings, column, where, *read))
        self.parts.append(replace(part, listed=listed))

    def _read(self, table: SeriesTable, series: Series) -> tuple[list[Observation], str | None]:
        try:
            return read_observations(self.connection, table, series, ReadOptions()), None
        except LgdError as error:
            return [], str(error)

    def sections(self) -> list[list[str]]:
        parts = [
            replace(part, why="by its name, and as it runs past the history") if self._continues(part) else part
            for part in self.parts
        ]
        # Of two series of one name, the one that starts first is the likelier history.
        histories = [(listed, part) for part in parts if not part.why for listed in part.listed]
        names: dict[_Listed, str] = {}
        for listed, part in sorted(histories, key=lambda pair: min(pair[0].days)):
            names[listed] = _free(part.name_of(listed), self.taken)
            self.taken.add(names[listed])
        macro = [line for part in parts if not part.why for line in _history_lines(part, names)]
        known = {
            alias: names[listed]
            for listed, _ in histories
            if not listed.fault and names[listed] == listed.name
            for alias in _aliases(listed)
        }
        titles = {"base"}
        scenarios = []
        for part in (part for part in parts if part.why):
            titles.add(title := _free(plain_name(part.title)[:60] or "scenario", titles))
            scenarios += _scenario_lines(part, title, known)
        return [section("macro", macro), section("scenarios", scenarios)]

    def _continues(self, part: _Part) -> bool:
        """Whether a file that is named like a scenario takes up another's series, and runs on past its end."""
        return (
            not part.why
            and part.is_named_like_a_scenario
            and any(
                _aliases(own) & _aliases(earlier) and own.runs_past(earlier)
                for own in part.listed
                for other in self.parts
                if not other.why
                for earlier in other.listed
            )
        )


def _values_of(table: SeriesTable) -> list[Series]:
    return [series for series in table.series if series.is_main_value] or table.series


def _aliases(listed: _Listed) -> set[str]:
    """A heading that says only `value` or `rate` ties no series to another."""
    is_telling = listed.column and not mentions(listed.column, "AMOUNT", "RATE", whole=True)
    return {listed.name, *([plain_name(listed.column or "")] if is_telling else [])}


def _free(name: str, taken: set[str]) -> str:
    return next(free for n in count(1) if (free := name if n == 1 else f"{name}_{n}") not in taken)


def _history_lines(part: _Part, names: dict[_Listed, str]) -> Iterator[str]:
    if not part.listed:
        found = _values_of(part.table)
        asked = f"{part.table.name} holds {len(found)} series. Which are wanted? {how_to_choose(found)}"
        yield from question(asked, f"{scalar(plain_name(part.title))}: {_entry(part.keys)}")
        return
    yield from comment(part.table.name)
    if any(part.name_of(listed) != listed.name for listed in part.listed):
        yield from question("Which of these are wanted? The models know `unemployment`, `gdp` and `house_prices`.")
    if part.is_named_like_a_scenario:
        yield from question("It is named like a scenario. Is it all history? If not, move it under `scenarios`.")
    for listed in part.listed:
        name = names[listed]
        if name != part.name_of(listed):
            yield from question(
                f"Another series is `{part.name_of(listed)}` too, and starts no later. Is this one the history, "
                "more of it (list both files), or a scenario (move it under `scenarios`)?"
            )
        picks = {"column": scalar(listed.column)} if listed.column and len(part.table.series) > 1 else {}
        yield from _series_lines(listed, name, part.keys | _where(listed.where) | picks)


def _series_lines(listed: _Listed, name: str, keys: dict[str, str]) -> Iterator[str]:
    if listed.fault:
        yield from question(listed.fault, f"{scalar(name)}: {_entry(keys)}")
        return
    observations = listed.observations
    sizes = [abs(found.value) for found in observations if found.value is not None and not found.has_percent_sign]
    if has_many_gaps(observations, span_of(observations)):
        yield from question(f"{name} has many gaps. Does it list dates of change? Then add `carry_forward: true`.")
    if sizes and max(sizes) > 1 and (max(sizes) < 40 or (listed.is_rate and max(sizes) < 100)):
        yield guess(f"{scalar(name)}: {_entry(keys | {'unit': 'percent'})}", f"its values reach {max(sizes):g}")
        return
    if sizes and max(sizes) < 100:
        yield from question(f"Is {name} in `percent`, a `fraction` or a `level`? Add its `unit`.")
    yield f"{scalar(name)}: {_entry(keys)}"


def _scenario_lines(part: _Part, title: str, known: dict[str, str]) -> list[str]:
    """`known` has the name under `macro` for each alias of a history."""
    paths, others = {}, []
    for listed in part.listed:
        history = next((known[alias] for alias in (listed.name, *_aliases(listed)) if alias in known), None)
        if history and listed.column and not (listed.fault or listed.where) and scalar(history) not in paths:
            paths[scalar(history)] = scalar(listed.column)
        else:
            others.append(listed.column or listed.name)
    if not paths:
        asked = f"{part.table.name} holds a scenario. Which series under `macro` does it continue, in which columns?"
        return question(asked, f"{scalar(title)}: {_entry(part.keys | {'columns': '{our series: Their name}'})}")
    unused = comment(f"Not used, for want of a history under `macro`: {', '.join(others)}") if others else []
    return [guess(f"{scalar(title)}: {_entry(part.keys | {'columns': _entry(paths)})}", str(part.why)), *unused]


def _picks(part: _Part, series: Series) -> tuple[str | None, dict[str, str]]:
    """Its `column`, and the `where` that it needs beside that, if any."""
    if column := _own_name(part.table, series):
        return column, {}
    for key, value in () if "where" in part.keys else sorted(series.keys.items(), key=lambda item: len(item[1])):
        alike = [other for other in part.table.series if other.keys.get(key) == value]
        if column := _own_name(replace(part.table, series=alike), series):
            return column, {key: value}
    return None, {}


def _where(wanted: dict[str, str]) -> dict[str, str]:
    return {"where": _entry({scalar(key): scalar(value) for key, value in wanted.items()})} if wanted else {}


def _own_name(table: SeriesTable, series: Series) -> str | None:
    """A name that picks this series and no other. A column's heading is surer than a label that is on every row."""
    names = series.names[::-1] if series.is_main_value else series.names
    for name in sorted(names, key=lambda name: len(table.series) == 1 and name in series.keys.values()):
        try:
            if table.find(name) is series:
                return name
        except LgdError:
            continue
    return None


def _entry(keys: dict[str, str]) -> str:
    return f"{{{', '.join(f'{key}: {value}' for key, value in keys.items())}}}"
