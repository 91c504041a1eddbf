"""Land macro series and scenarios. They are small, so they are read afresh for every build."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from duckdb import DuckDBPyConnection

from warehouse.config.base import ReadOptions
from warehouse.config.macro import MacroSeries, Scenario
from warehouse.config.schema import Config
from warehouse.errors import LgdError, shown, suggest
from warehouse.landing.store import LandingStore
from warehouse.reading.dates import parse_date, period_months
from warehouse.reading.files import find_files, unpack
from warehouse.reading.records import plain_name
from warehouse.reading.series import Observation, SeriesTable, open_series, read_observations
from warehouse.shipped import seed_column
from warehouse.workspace import Workspace

Rows = dict[str, list[dict[str, Any]]]
# Observations with the name of the file that each came from.
Sourced = list[tuple[str, Observation]]

DAILY = 0
_MONTHS = {"monthly": 1, "quarterly": 3, "annual": 12}


@dataclass
class MacroLanding:
    connection: DuckDBPyConnection
    workspace: Workspace
    store: LandingStore
    config: Config
    rows: Rows = field(default_factory=lambda: defaultdict(list))

    def land(self) -> Rows:
        spans = {name: self._land_series(name, series) for name, series in self.config.macro.items() if series.file}
        for name, series in self.config.macro.items():
            self._define(name, series, spans)
        for name, scenario in self.config.scenarios.items():
            self._land_scenario(name, scenario)
        return self.rows

    def _tables(self, key: str, patterns: list[str], options: ReadOptions) -> Iterator[SeriesTable]:
        for name, path in find_files(self.workspace.root, patterns, key).items():
            for file in unpack(name, path, self.workspace.scratch, options.member):
                table = open_series(self.connection, file, options)
                entry = {
                    "input": key,
                    "source_file": file.name,
                    "layout": "series",
                    "row_count": len(table.rows),
                }
                self.rows["files"].append(entry | {"sha256": self.store.sha256(path)})
                yield table

    def _read(self, table: SeriesTable, place: int, options: ReadOptions) -> Sourced:
        return [(table.name, found) for found in read_observations(self.connection, table, place, options)]

    def _land_series(self, name: str, series: MacroSeries) -> int:
        sourced: Sourced = []
        for table in self._tables(f"macro.{name}", series.file or [], series):
            sourced += self._read(table, table.find(series.column or series.country), series)
        for file, found in sourced:
            is_fraction = series.unit == "fraction" or (name in self.config.rate_series and series.unit != "percent")
            if is_fraction and not found.has_percent_sign and abs(found.value or 0) > 1:
                raise LgdError(
                    f"{file}, line {found.line}: {found.value:g} is not a fraction. "
                    f"If the series is in percent, set `unit: percent` under macro.{name} in lgd.yml."
                )
        observations = _without_repeats(sourced)
        span = _span(observations)
        self.rows["macro_observations"] += [
            {
                "series": name,
                "observed_on": found.day,
                "value": found.value,
                "is_percent": series.unit == "percent" or found.has_percent_sign,
                "period_months": span,
            }
            for found in observations
        ]
        return span

    def _is_ratio(self, name: str) -> bool:
        series = self.config.macro[name]
        if series.difference:
            return self._is_ratio(series.difference[0])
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
        if len({self._is_ratio(leg) for leg in legs}) > 1:
            raise LgdError(f"lgd.yml, macro.{name}: only one of {' and '.join(legs)} is a ratio. Set `unit` on both.")
        self.rows["macro_definitions"] += [
            {
                "series": name,
                "source_series": leg,
                "sign": sign,
                "unit": "fraction" if self._is_ratio(leg) else "level",
                "aggregate": self.config.macro[leg].aggregate,
                "worse": series.direction(name),
                "period_months": months,
            }
            for leg, sign in zip(legs, (1, -1), strict=False)
        ]

    def _land_scenario(self, name: str, scenario: Scenario) -> None:
        shipped = sorted(set(seed_column("published_scenarios", "scenario")))
        if scenario.shipped and scenario.shipped not in shipped:
            raise LgdError(f"lgd.yml, scenarios.{name}.shipped: no such scenario. {suggest(scenario.shipped, shipped)}")
        self.rows["scenarios"].append(
            {"scenario": name, "shipped": scenario.shipped, "starts_next": scenario.start == "next"}
        )
        paths: dict[str, Sourced] = defaultdict(list)
        for table in self._tables(f"scenarios.{name}", scenario.file or [], scenario):
            places = {series: table.find(column) for series, column in scenario.columns.items()} or {
                plain_name(table.names(place)[-1]): place for place in table.value_places() if table.names(place)
            }
            if not places:
                raise LgdError(f"{table.name} has no named series. Give it a header row.")
            for series, place in places.items():
                paths[series] += self._read(table, place, scenario)
        for series, values in scenario.values.items():
            paths[series] += [_typed_in(f"scenarios.{name}.values.{series}", *item) for item in values.items()]
        for series, sourced in paths.items():
            observations = _without_repeats(sourced)
            unit, span = self._scenario_unit(scenario, series), max(1, _span(observations))
            self.rows["scenario_values"] += [
                {
                    "scenario": name,
                    "series": series,
                    "observed_on": found.day,
                    "value": found.value,
                    "unit": "percent" if found.has_percent_sign and unit != "annualised_growth" else unit,
                    "period_months": span,
                }
                for found in observations
            ]

    def _scenario_unit(self, scenario: Scenario, series: str) -> str:
        """Unless it is set, a path is in the unit of the history that it continues."""
        history = self.config.macro.get(series)
        if history and history.difference:
            history = self.config.macro[history.difference[0]]
        return scenario.units.get(series) or scenario.unit or (history and history.unit) or "level"


def _typed_in(key: str, period: str, value: float) -> tuple[str, Observation]:
    day = parse_date(period, "ymd", allow_periods=True)
    if day is None:
        raise LgdError(f"lgd.yml, {key}: {shown(period)} is not a period. Write 2025, 2025Q1 or 2025-01.")
    return f"lgd.yml, {key}", Observation(0, day, value, False, period_months(period))


def _without_repeats(sourced: Sourced) -> list[Observation]:
    by_day: dict[object, Observation] = {}
    for file, found in sourced:
        if by_day.setdefault(found.day, found).value != found.value:
            line = f", line {found.line}" if found.line else ""
            raise LgdError(f"{file}{line}: {found.day} has two different values. Keep one series and one value a date.")
    return list(by_day.values())


def _span(observations: list[Observation]) -> int:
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
