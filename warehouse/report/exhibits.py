"""The pieces that the report is made of."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd

from warehouse.report.formats import PROSE, TOTAL, Format, text
from warehouse.report.plotting import Chart
from warehouse.report.scope import Scope

Columns = Mapping[str, tuple[str, Format]]
_CHARACTERS_ON_A_PHONE, _PROSE, _KEY_ROWS = 46, 55, 9
_ABBREVIATIONS = {
    "EAD": "exposure at default",
    "EBA": "European Banking Authority",
    "ECL": "expected credit loss",
    "ELBE": "expected loss best estimate",
    "LGD": "loss given default",
    "PD": "probability of default",
    "RWA": "risk-weighted assets",
}


@dataclass(frozen=True)
class Row:
    """`bar` draws the row's amount beside it, from -1 to 1."""

    cells: list[str]
    is_total: bool = False
    is_alert: bool = False
    bar: float | None = None


@dataclass(frozen=True)
class Table:
    headings: list[str]
    is_number: list[bool]
    rows: list[Row]

    @property
    def has_bars(self) -> bool:
        return any(row.bar is not None for row in self.rows)

    @property
    def has_prose(self) -> bool:
        return any(len(cell) > _PROSE for row in self.rows for cell in row.cells)

    @property
    def longest_number(self) -> int:
        cells = (
            cell for row in self.rows for cell, is_number in zip(row.cells, self.is_number, strict=True) if is_number
        )
        return max(map(len, cells), default=0)

    @property
    def is_wide(self) -> bool:
        """Too wide for a phone, where each row then becomes a small card."""
        width = 0
        for place, (heading, is_number) in enumerate(zip(self.headings, self.is_number, strict=True)):
            longest = max((len(row.cells[place]) for row in self.rows), default=0)
            words = [*heading.split(), *(word for row in self.rows for word in row.cells[place].split())]
            width += 1 + max([longest if is_number else min(longest, 14), *map(len, words)])
        return width > _CHARACTERS_ON_A_PHONE or (self.has_prose and len(self.headings) > 1)


@dataclass(frozen=True)
class Exhibit:
    """A table, a chart with its figures, or in `absent` why there is neither. `marts` are those that it shows."""

    title: str
    marts: str
    note: str = ""
    table: Table | None = None
    chart: Chart | None = None
    all_figures: Table | None = None
    headline: str = ""
    lead: str = ""
    absent: str = ""
    warnings: list[str] = field(default_factory=list)

    @property
    def abbreviations(self) -> str:
        """Spells out those that it uses, and does not spell out itself."""
        cells = [*self.table.headings, *(cell for row in self.table.rows for cell in row.cells)] if self.table else []
        said = " ".join([self.title, self.note, self.lead, self.absent, *self.warnings, *cells])
        used = [name for name in _ABBREVIATIONS if re.search(rf"\b{name}s?\b", said) and f"({name})" not in said]
        return " ".join(f"{name}: {_ABBREVIATIONS[name]}." for name in used)


def table(rows: pd.DataFrame, columns: Columns) -> Table:
    """`columns` gives each column's heading and format. One that an earlier release's mart lacks is left out.

    The columns `is_total`, `is_alert` and `bar` set a row's looks.
    """
    shown = {name: column for name, column in columns.items() if name in rows}
    made = [
        Row(
            [write(row[name]) for name, (_, write) in shown.items()],
            row.get("is_total", row.get("segment") == TOTAL) is True,
            row.get("is_alert", row.get("is_rejected")) is True,
            None if pd.isna(bar := row.get("bar")) else bar,
        )
        for row in rows.to_dict("records")
    ]
    return Table([heading for heading, _ in shown.values()], [write not in PROSE for _, write in shown.values()], made)


def listed(title: str, marts: str, rows: pd.DataFrame, columns: Columns, note: str = "") -> Exhibit:
    return Exhibit(title, marts, note, table(rows, columns))


def lines(*rows: tuple[str, str, bool]) -> Table:
    """Labels and their figures, with no headings. The flag marks one that needs attention."""
    return Table(["", ""], [False, True], [Row([label, figure], is_alert=is_alert) for label, figure, is_alert in rows])


def drawn(title: str, marts: str, chart: Chart, note: str = "") -> Exhibit:
    """Every chart comes with its figures. Of a long one's, a few stand beside it and the rest unfold."""
    points = chart.points

    def figures(chosen: list[object]) -> Table:
        own = [series for series in chart.series if series.values.index.isin(chosen).any()]
        rows = [Row([chart.write_x(x), *(series.cell(x, chart.write_y) for series in own)]) for x in chosen]
        return Table([chart.x_title, *(text(series.name) for series in own)], [False] + [True] * len(own), rows)

    if len(points) <= _KEY_ROWS + 3:
        return Exhibit(title, marts, note, figures(points), chart)
    key = [x for x in points if x in set(chart.key_points)] or points
    step = -(-len(key) // _KEY_ROWS)
    return Exhibit(title, marts, note, figures(key[::-1][::step][::-1]), chart, figures(points))


def missing(scope: Scope, title: str, mart: str, why: str) -> Exhibit:
    return Exhibit(title, mart, absent=why if scope.has(mart) else "This part was not built in this run.")
