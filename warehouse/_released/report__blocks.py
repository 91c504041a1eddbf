from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import pandas as pd
from duckdb import DuckDBPyConnection

from warehouse._released import report__charts as charts
from warehouse.publishing.copying import table_names
from warehouse.report.exhibits import Exhibit
from warehouse.report.formats import Format, text
from warehouse.report.plotting import Chart
from warehouse.report.scope import Published, Scope

__all__ = [
    "Block", "Format", "Marts", "Section", "amount", "change", "decimal", "percent", "steps_that_moved", "table", "text"
]  # fmt: skip


def _known(spec: str) -> Format:
    return lambda value: "unknown" if pd.isna(value) else format(value, spec)


percent, amount, change, decimal = _known(".1%"), _known(",.0f"), _known("+,.0f"), _known(".3f")


@dataclass(frozen=True)
class Block:
    """A chart (a Plotly figure as plain data), a table, or what a missing one needs.

    `segment` is the one segment that it is about, and `row_segments` that of each row, if they have any.
    """

    title: str
    mart: str
    note: str = ""
    figure: dict[str, Any] | None = None
    headings: list[str] = field(default_factory=list)
    rows: list[list[str]] = field(default_factory=list)
    is_number: list[bool] = field(default_factory=list)
    needs: str | None = None
    segment: str | None = None
    row_segments: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Section:
    title: str
    blocks: list[Block]


def table(title: str, mart: str, rows: pd.DataFrame, columns: dict[str, tuple[str, Format]], note: str = "") -> Block:
    """`columns` maps each column to its heading and format."""
    cells = [[write(row[name]) for name, (_, write) in columns.items()] for row in rows.to_dict("records")]
    headings = [heading for heading, _ in columns.values()]
    is_number = [write is not text for _, write in columns.values()]
    segments = list(rows["segment"]) if "segment" in columns else []
    return Block(title, mart, note, None, headings, cells, is_number, row_segments=segments)


def steps_that_moved(rows: pd.DataFrame, steps: dict[str, str]) -> dict[str, str]:
    """A restored run of an earlier release lacks the newer steps, and most runs have nothing in them."""
    return {name: heading for name, heading in steps.items() if name in rows and (rows[name].round() != 0).any()}


@dataclass(frozen=True)
class Marts:
    """The published marts, as one portfolio (or with None, the workspace) sees them."""

    connection: DuckDBPyConnection
    portfolio: str | None = None

    def rows(self, mart: str, query: str = "from {}") -> pd.DataFrame:
        """`{}` stands for the portfolio's rows of the mart. A mart that was never built has none."""
        if mart not in table_names(self.connection, "lgd", "marts"):
            return pd.DataFrame()
        if self.portfolio is None:
            return self.connection.execute(query.format(f"marts.{mart}")).df()
        return self.connection.execute(query.format(f"(from marts.{mart} where portfolio = $1)"), [self.portfolio]).df()

    def by_segment(self, mart: str, query: str = "from {}") -> pd.DataFrame:
        """Like `rows`, but a portfolio without segments is shown once, as its total."""
        rows = self.rows(mart, query)
        if len(rows) and set(rows["segment"]) == {"(all)", "(none)"}:
            return rows[rows["segment"] == "(all)"].reset_index(drop=True)
        return rows

    def missing(self, title: str, mart: str, *checks: str, otherwise: str = "It needs more data.") -> Block:
        if mart not in table_names(self.connection, "lgd", "marts"):
            return Block(title, mart, needs="This part was not built. It needs `lgd build` without --only.")
        return Block(title, mart, needs=self.finding(*checks) or otherwise)

    def finding(self, *checks: str) -> str | None:
        """The words of the first of these checks that found something."""
        found = self.connection.execute(
            "select finding from marts.data_quality where list_contains(?, check_name) "
            "and (portfolio is null or portfolio = ?) order by list_position(?, check_name)",
            [checks, self.portfolio, checks],
        ).fetchall()
        return found[0][0] if found else None


def scope_of(marts: Marts, segment: str | None = None) -> Scope:
    return Scope(Published(marts.connection), marts.portfolio, segment)


def section(title: str, scope: Scope, *makers: Callable[[Scope], list[Exhibit]]) -> Section:
    """Today's exhibits as the releases' blocks."""
    return Section(title, [_block(exhibit, scope.segment) for make in makers for exhibit in make(scope)])


def _block(exhibit: Exhibit, segment: str | None) -> Block:
    named = (exhibit.title, exhibit.marts, exhibit.note)
    if exhibit.chart:
        return Block(*named, _plotly(exhibit.chart), segment=segment)
    if not (own := exhibit.table):
        return Block(*named, needs=exhibit.absent, segment=segment)
    return Block(*named, None, own.headings, [row.cells for row in own.rows], own.is_number, segment=segment)


def _plotly(chart: Chart) -> dict[str, Any]:
    draw: dict[str, Callable[..., charts.Trace]] = {"bar": charts.bars, "stack": charts.bars, "layer": charts.layer}
    draw |= {"line": charts.line, "dotted": partial(charts.line, dash="dot")}
    traces = [
        draw[own.kind](own.name, list(own.values.index), own.values, own.colour)
        if own.lower is None
        else charts.band(own.name, own.values.index, own.lower, own.values, 0.2)
        for own in chart.series
    ]
    mode = "stack" if any(own.kind == "stack" for own in chart.series) else "group"
    y_format = ".1~%" if chart.write_y(0).endswith("%") else "~s"
    return charts.figure(traces, chart.x_title, chart.y_title, y_format, barmode=mode)
