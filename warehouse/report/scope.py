"""The published marts, as seen from the whole book, one portfolio or one segment."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, wraps
from typing import Any, TypeVar

import pandas as pd
from duckdb import DuckDBPyConnection

from warehouse.database.sql import literal
from warehouse.report.formats import TOTAL, segment_name, text

T = TypeVar("T")


def sums(*columns: str) -> str:
    """SQL for each column's sum, which is unknown if any of its parts is."""
    return ", ".join(f"if(count({name}) = count(*), sum({name}), null)::double as {name}" for name in columns)


class Published:
    """What a warehouse holds. One of an earlier release, or of a partial build, lacks marts and columns."""

    def __init__(self, connection: DuckDBPyConnection) -> None:
        self.connection = connection
        self.answers: dict[tuple[Any, ...], Any] = {}
        self._has_totals: dict[str, bool] = {}
        self.columns: dict[str, list[str]] = dict(
            connection.execute(
                "select schema_name || '.' || table_name, list(column_name) from duckdb_columns() "
                "where database_name = 'lgd' and schema_name in ('marts', 'history') group by all"
            ).fetchall()
        )

    def has_totals(self, table: str) -> bool:
        if table not in self._has_totals:
            found = self.connection.execute(f"select 1 from {table} where segment = '{TOTAL}' limit 1").fetchall()
            self._has_totals[table] = bool(found)
        return self._has_totals[table]

    @cached_property
    def run(self) -> dict[Any, Any]:
        return self.connection.execute("from marts.runs where is_current").df().to_dict("records")[0]

    @property
    def stale(self) -> set[str]:
        """The marts that a partial build kept from an earlier run."""
        return set(text(self.run["stale_marts"]).split(","))


@dataclass(frozen=True)
class Scope:
    published: Published
    portfolio: str | None = None
    segment: str | None = None

    def has(self, mart: str, column: str | None = None) -> bool:
        columns = self.published.columns.get(_table(mart), [])
        return column in columns if column else bool(columns)

    def rows(self, mart: str, query: str = "from {}", *, each_segment: bool = False) -> pd.DataFrame:
        """`{}` stands for this scope's rows of a mart, or of `history.MART`. One that was never built has none.

        Where a mart mixes totals with segments, no amount comes twice unless `each_segment` asks for both.
        """
        if not self.has(mart):
            return pd.DataFrame()
        table, kept, alone = _table(mart), ["true"], ""
        if self.portfolio is not None and self.has(mart, "portfolio"):
            kept.append(f"portfolio = {literal(self.portfolio)}")
        if self.has(mart, "segment"):
            if self.segment is not None:
                kept.append(f"segment = {literal(self.segment)}")
            elif self.published.has_totals(table) and each_segment:
                # A portfolio without segments is shown once, as its total.
                alone = (
                    " qualify segment is distinct from '(none)'"
                    f" or bool_or(segment not in ('(none)', '{TOTAL}')) over (partition by portfolio)"
                )
            elif self.published.has_totals(table):
                kept.append(f"segment = '{TOTAL}'")
        own = f"(from {table} where {' and '.join(kept)}{alone})"
        return self.published.connection.execute(query.replace("{}", own)).df()

    def by_segment(self, mart: str, where: str = "true", then: str = "portfolio") -> pd.DataFrame:
        """Each segment's rows, and after them the total's."""
        order = f"portfolio, segment = '{TOTAL}', segment, {then}"
        return self.rows(mart, f"from {{}} where {where} order by {order}", each_segment=True)

    def segments(self) -> list[str]:
        """The portfolio's, the largest first."""
        sizes = (("ecl_totals", "sum(balance)"), ("long_run_lgd", "sum(defaults)"), ("default_rates", "count(*)"))
        found: list[str] = []
        for mart, size in sizes:
            if self.has(mart):
                query = f"select segment from marts.{mart} where portfolio = ? group by 1 order by {size} desc, 1"
                found += [name for (name,) in self.published.connection.execute(query, [self.portfolio]).fetchall()]
        return [name for name in dict.fromkeys(found) if name != TOTAL]

    @property
    def name(self) -> str:
        if self.portfolio is None:
            return "Whole book"
        return self.portfolio if self.segment is None else f"{self.portfolio}: {segment_name(self.segment)}"


def _table(mart: str) -> str:
    return mart if "." in mart else f"marts.{mart}"


def once(read: Callable[[Scope], T]) -> Callable[[Scope], T]:
    """For what several exhibits read. They must not change it."""

    @wraps(read)
    def remembered(scope: Scope) -> T:
        answers, key = scope.published.answers, (read, scope.portfolio, scope.segment)
        if key not in answers:
            answers[key] = read(scope)
        return answers[key]

    return remembered
