"""The pieces that a report is made of, and the marts that it reads them from."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
from duckdb import DuckDBPyConnection

from warehouse.publishing.copying import table_names

Format = Callable[[Any], str]


def _known(spec: str) -> Format:
    return lambda value: "unknown" if pd.isna(value) else format(value, spec)


percent, amount, change, decimal = _known(".1%"), _known(",.0f"), _known("+,.0f"), _known(".3f")


def text(value: Any) -> str:
    return "" if pd.isna(value) else str(value)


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
