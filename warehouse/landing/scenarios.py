"""Land the scenarios' paths, each in the terms of the macro series that it continues."""

from collections import defaultdict
from dataclasses import replace
from difflib import get_close_matches

from warehouse.config.macro import Scenario, usual_direction
from warehouse.core.dates import parse_date, period_months
from warehouse.core.names import plain_name
from warehouse.core.shipped import seed_column
from warehouse.errors import LgdError, shown, suggest
from warehouse.landing.macro import MacroLanding, Sourced, span_of, without_repeats
from warehouse.reading.layouts import Series
from warehouse.reading.series import Observation, SeriesTable, how_to_choose


def land_scenarios(macro: MacroLanding) -> None:
    """Add to the rows of `macro`, whose series have landed."""
    for name, scenario in macro.config.scenarios.items():
        with macro.faults.caught(f"scenarios.{name}"):
            _land_scenario(macro, name, scenario)


def _land_scenario(macro: MacroLanding, name: str, scenario: Scenario) -> None:
    if scenario.shipped:
        _check_shipped(macro, name, scenario.shipped)
    macro.rows["scenarios"].append(
        {"scenario": name, "starts_next": scenario.start == "next", "has_path": scenario.has_path}
        | scenario.model_dump(include={"shipped", "allow_jump"})
    )
    paths: dict[str, Sourced] = defaultdict(list)
    for table in macro.tables(f"scenarios.{name}", scenario.file or [], scenario):
        for series, found in _paths(macro, table, name, scenario).items():
            paths[series] += macro.read(table, _projected(found, _is_spliced(macro, scenario, series)), scenario)
    for series, values in scenario.values.items():
        paths[series] += [_typed_in(f"scenarios.{name}.values.{series}", *item) for item in values.items()]
    for series, sourced in paths.items():
        _land_path(macro, name, scenario, series, without_repeats(sourced))


def _is_spliced(macro: MacroLanding, scenario: Scenario, series: str) -> bool:
    is_asked = scenario.splice if isinstance(scenario.splice, bool) else series in scenario.splice
    unit = scenario.units.get(series)
    return is_asked and macro.kinds.get(series) == "index" and unit != "annualised_growth"


def _projected(found: Series, is_spliced: bool) -> Series:
    """The path without any history above it. A spliced one keeps the last period of that, to grow from."""
    path = found.part(is_projected=True)
    base = [point for point in found.points if point.line < path.points[0].line][-1:] if is_spliced else []
    return replace(path, points=base + path.points)


def _check_shipped(macro: MacroLanding, name: str, shipped: str) -> None:
    names, where = seed_column("published_scenarios", "scenario"), f"lgd.yml, scenarios.{name}.shipped"
    if shipped not in names:
        raise LgdError(f"{where}: no such scenario. {suggest(shipped, sorted(set(names)))}")
    for owner, series in zip(names, seed_column("published_scenarios", "series"), strict=True):
        if owner == shipped and series not in macro.kinds:
            raise LgdError(f"{where}: it continues the series `{series}`. Add one of that name under `macro`.")


def _paths(macro: MacroLanding, table: SeriesTable, name: str, scenario: Scenario) -> dict[str, Series]:
    """Without `columns`, headings are the series' names. Like a loan file, a publisher's may hold more than is used."""
    if scenario.columns:
        return {series: table.find(column) for series, column in scenario.columns.items()}
    by_heading = {plain_name(series): series for series in macro.kinds}
    headings: dict[str, list[Series]] = defaultdict(list)
    for found in table.series:
        if names := list(map(plain_name, found.names)):
            headings[next((known for known in names[::-1] if known in by_heading), names[-1])].append(found)
    if not headings:
        raise LgdError(f"{table.name} has no named series. Give it a header row.")
    unmatched = [heading for heading in by_heading if heading not in headings]
    for heading in (heading for heading in headings if heading not in by_heading):
        is_alike = get_close_matches(heading, unmatched, cutoff=0.8) or any(
            usual_direction(heading) == usual_direction(other) is not None for other in unmatched
        )
        if is_alike or len(unmatched) == len(by_heading):
            raise LgdError(
                f"{table.name}: {shown(heading)} is no series under `macro`. {suggest(heading, macro.kinds)} "
                f"Name the paths to use under scenarios.{name}.columns in lgd.yml."
            )
    for heading, alike in headings.items():
        if len(alike) > 1 and heading in by_heading:
            raise LgdError(f"{table.name} has {len(alike)} paths of {shown(heading)}. {how_to_choose(alike)}")
    return {by_heading.get(heading, heading): alike[-1] for heading, alike in headings.items()}


def _land_path(macro: MacroLanding, name: str, scenario: Scenario, series: str, path: list[Observation]) -> None:
    kind, history = macro.kinds.get(series), macro.config.macro.get(series)
    if history and history.difference:
        history = macro.config.macro[history.difference[0]]
    own_unit = (history and history.unit) or "level"
    unit = scenario.units.get(series) or scenario.unit or own_unit
    is_listed = not isinstance(scenario.splice, bool) and series in scenario.splice
    if (is_listed and kind != "index") or (unit == "annualised_growth" and kind == "rate"):
        key = "splice" if is_listed else "units"
        raise LgdError(
            f"lgd.yml, scenarios.{name}.{key}: the history of {shown(series)} is no index, so it cannot grow. "
            f"Take it out of `{key}`, and give its path in the history's own terms."
        )
    is_growth_as_given = unit == "annualised_growth" and kind == "growth"
    if is_growth_as_given:
        unit = "percent" if macro.is_ratio(series) else "level"
    span = max(1, span_of(path))
    macro.rows["scenario_values"] += [
        {
            "scenario": name,
            "series": series,
            "observed_on": found.day,
            "value": found.value,
            "unit": "percent" if found.has_percent_sign and unit != "annualised_growth" else unit,
            "period_months": span,
            "is_spliced": _is_spliced(macro, scenario, series),
            "is_growth_as_given": is_growth_as_given,
        }
        for found in path
    ]


def _typed_in(key: str, period: str, value: float) -> tuple[str, Observation]:
    day = parse_date(period, "ymd", allow_periods=True)
    if day is None:
        raise LgdError(f"lgd.yml, {key}: {shown(period)} is not a period. Write 2025, 2025Q1 or 2025-01.")
    return f"lgd.yml, {key}", Observation(0, day, value, False, period_months(period))
