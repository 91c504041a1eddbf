"""Land macro series. They are small, so they are read afresh for every build."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median
from typing import Any

from duckdb import DuckDBPyConnection

from warehouse.config.base import ReadOptions
from warehouse.config.macro import MacroSeries, SeriesFile, usual_direction
from warehouse.config.schema import Config
from warehouse.errors import LgdError
from warehouse.landing.books import Book
from warehouse.landing.carrying import day_by_day, has_many_gaps, last_months
from warehouse.landing.faults import Faults
from warehouse.landing.store import LandingStore
from warehouse.reading.files import find_files, unpack
from warehouse.reading.layouts import NoDatesError, Series
from warehouse.reading.series import Observation, SeriesTable, open_series, read_observations
from warehouse.workspace import Workspace

Rows = dict[str, list[dict[str, Any]]]
# Observations with the name of the file that each came from.
Sourced = list[tuple[str, Observation]]

DAILY = 0
_MONTHS = {"monthly": 1, "quarterly": 3, "annual": 12}
_WIDEST_INDEX_STEP = 0.2
# Past these, a rate with no `unit` is more likely in percent, although it is within -1 and 1.
_LOWEST_INTEREST, _HIGHEST_USUAL_INTEREST, _HIGHEST_USUAL_RATE = -0.02, 0.2, 0.5


@dataclass
class MacroLanding:
    connection: DuckDBPyConnection
    workspace: Workspace
    store: LandingStore
    config: Config
    rows: Rows = field(default_factory=lambda: defaultdict(list))
    kinds: dict[str, str] = field(default_factory=dict)
    faults: Faults = field(default_factory=Faults)
    # The series with `carry_forward`, as their files list them.
    changes: dict[str, list[Observation]] = field(default_factory=dict)

    def land(self) -> Rows:
        spans = {}
        for name, series in self.config.macro.items():
            with self.faults.caught(f"macro.{name}"):
                if series.file:
                    spans[name] = self._land_series(name, series)
        for name, series in self.config.macro.items():
            # Any path can continue an index, so a series that was not read leads to no fault in the scenarios.
            self.kinds[name] = "index"
            with self.faults.caught(f"macro.{name}"):
                if all(leg in spans for leg in series.difference or [name]):
                    self._define(name, series, spans)
        return self.rows

    def carry_forward(self, books: list[Book]) -> None:
        """Fill in the series that list their changes, up to the as-of month or else the last month of any input."""
        if not self.changes:
            return
        observed = self.rows["macro_observations"]
        last = self.config.as_of or max(
            [*last_months(self.connection, books), *(row["observed_on"] for row in observed)]
        )
        observed[:] = [row for row in observed if row["series"] not in self.changes]
        for name, changes in self.changes.items():
            self._add(name, day_by_day(changes, last), DAILY)
            if blanks := sum(found.value is None for found in changes):
                self._note(name, f"{blanks:,} date(s) have no value, and keep the one before.")
            if (changed := max((found.day for found in changes if found.value is not None), default=last)) < last:
                self._note(name, f"Its last value, of {changed}, is carried to {last:%Y-%m}.")

    def tables(self, key: str, patterns: list[str], options: SeriesFile) -> Iterator[SeriesTable]:
        for name, path in find_files(self.workspace.inputs, patterns, key).items():
            tables, undated = [], {}
            for file in unpack(name, path, self.workspace.scratch, options.member, options.encoding):
                try:
                    tables.append(open_series(self.connection, file, options))
                except NoDatesError as error:
                    # An archive may hold notes beside its data.
                    undated[file.name] = error
            if not tables:
                raise next(iter(undated.values()))
            notes = f"Skipped, as they have no dates: {', '.join(undated)}." if undated else None
            for table in tables:
                entry = {"input": key, "source_file": table.name, "layout": "series", "row_count": table.row_count}
                self.rows["files"].append(entry | {"sha256": self.store.sha256(path), "notes": notes})
                yield table

    def read(self, table: SeriesTable, series: Series, options: ReadOptions, months: int = 1) -> Sourced:
        return [(series.source, found) for found in read_observations(self.connection, table, series, options, months)]

    def _land_series(self, name: str, series: MacroSeries) -> int:
        sourced: Sourced = []
        for table in self.tables(f"macro.{name}", series.file or [], series):
            listed = table.find(series.column)
            history = listed.part(is_projected=False)
            sourced += self.read(table, history, series, _MONTHS[series.frequency or "monthly"])
            if left_out := len(listed.points) - len(history.points):
                self._note(name, f"Left out {left_out} projected period(s), which belong under `scenarios`.")
        if series.unit == "fraction" or (name in self.config.rate_series and series.unit != "percent"):
            _check_fractions(name, series, [(file, found) for file, found in sourced if not found.has_percent_sign])
        observations = without_repeats(sourced)
        span = DAILY if series.carry_forward else span_of(observations)
        if series.carry_forward:
            self.changes[name] = observations
        elif has_many_gaps(observations, span):
            self._note(
                name,
                "Many periods have no value. If the file lists only the dates on which it changed, "
                f"set `carry_forward: true` under macro.{name} in lgd.yml.",
            )
        self._add(name, observations, span)
        return span

    def _note(self, name: str, note: str) -> None:
        """Add to the notes of the series' last file."""
        entry = [file for file in self.rows["files"] if file["input"] == f"macro.{name}"][-1]
        entry["notes"] = f"{entry['notes'] or ''} {note}".strip()

    def _add(self, name: str, observations: Iterable[Observation], span: int) -> None:
        self.rows["macro_observations"] += [
            {
                "series": name,
                "observed_on": found.day,
                "value": found.value,
                "is_percent": self.config.macro[name].unit == "percent" or found.has_percent_sign,
                "period_months": span,
            }
            for found in observations
        ]

    def is_ratio(self, name: str) -> bool:
        series = self.config.macro[name]
        if series.difference:
            return self.is_ratio(series.difference[0])
        has_signs = any(row["series"] == name and row["is_percent"] for row in self.rows["macro_observations"])
        return series.unit in ("percent", "fraction") or has_signs

    def _define(self, name: str, series: MacroSeries, spans: dict[str, int]) -> None:
        legs = series.difference or [name]
        coarsest = max(1, *(spans[leg] for leg in legs))
        months = _MONTHS[series.frequency] if series.frequency else coarsest
        if months < coarsest:
            raise LgdError(
                f"lgd.yml, macro.{name}: its data has one value every {coarsest} months, too few for "
                f"`frequency: {series.frequency}`. Values are never invented: remove the key."
            )
        if len({self.is_ratio(leg) for leg in legs}) > 1:
            raise LgdError(f"lgd.yml, macro.{name}: only one of {' and '.join(legs)} is a ratio. Set `unit` on both.")
        kind = self.kinds[name] = self._kind(name)
        if kind == "growth" and any(
            self.config.settings_of(p).collateral_index == name for p in self.config.portfolios
        ):
            raise LgdError(
                f"lgd.yml, macro.{name}: it is a growth rate, and `collateral_index` needs an index of prices."
            )
        self.rows["macro_definitions"] += [
            {
                "series": name,
                "source_series": leg,
                "sign": sign,
                "unit": "fraction" if self.is_ratio(leg) else "level",
                "aggregate": self.config.macro[leg].aggregate,
                "worse": series.worse or usual_direction(name),
                "kind": kind,
                "period_months": months,
            }
            for leg, sign in zip(legs, (1, -1), strict=False)
        ]

    def _kind(self, name: str) -> str:
        """An `index` drifts, `growth` is the growth of one, and a `rate` returns to its mean."""
        series = self.config.macro[name]
        if series.difference or series.carry_forward or usual_direction(name) == "up":
            return "rate"
        values = [row["value"] for row in self.rows["macro_observations"] if row["series"] == name]
        if not self.is_ratio(name) and _moves_like_an_index([value for value in values if value is not None]):
            return "index"
        is_continued_by_growth = any(s.units.get(name) == "annualised_growth" for s in self.config.scenarios.values())
        is_named_so = usual_direction(name) == "down" or "growth" in f"{name} {series.column}".lower()
        return "growth" if is_continued_by_growth or is_named_so else "rate"


def _check_fractions(name: str, series: MacroSeries, sourced: Sourced) -> None:
    for file, found in sourced:
        if abs(found.value or 0) > 1:
            raise LgdError(
                f"{file}, line {found.line}: {found.value:g} is not a fraction. "
                f"If the series is in percent, set `unit: percent` under macro.{name} in lgd.yml."
            )
    values = [found.value for _, found in sourced if found.value is not None]
    if series.unit is None and values:
        highest = _HIGHEST_USUAL_INTEREST if name == "reference_rate" else _HIGHEST_USUAL_RATE
        odd = min(values) if name == "reference_rate" and min(values) < _LOWEST_INTEREST else median(values)
        if odd > highest or (name == "reference_rate" and odd < _LOWEST_INTEREST):
            raise LgdError(
                f"{sourced[0][0]}: as a fraction, {odd:g} is a rate of {odd:.0%}. Set `unit: percent` under "
                f"macro.{name} in lgd.yml, or `unit: fraction` if that is right."
            )


def _moves_like_an_index(values: list[float]) -> bool:
    """A growth rate changes sign, or at least moves by a large part of itself."""
    if min(values, default=0) <= 0:
        return False
    return median([abs(math.log(later / value)) for value, later in pairwise(values)] or [0]) < _WIDEST_INDEX_STEP


def without_repeats(sourced: Sourced) -> list[Observation]:
    by_day: dict[object, Observation] = {}
    for file, found in sourced:
        if by_day.setdefault(found.day, found).value != found.value:
            line = f", line {found.line}" if found.line else ""
            raise LgdError(
                f"{file}{line}: {found.day} has two different values. Keep one value a date, or pick rows with `where`."
            )
    return list(by_day.values())


def span_of(observations: list[Observation]) -> int:
    """The months that one observation covers, or DAILY where a month has several."""
    spelled = {found.period_months for found in observations}
    if len(spelled) == 1 and (only := spelled.pop()):
        return only
    months = sorted(12 * found.day.year + found.day.month for found in observations)
    steps = [later - month for month, later in pairwise(months)]
    if 0 in steps:
        return DAILY
    step = math.gcd(*steps) or 1
    return 12 if step % 12 == 0 else 3 if step % 3 == 0 else 1
