"""Compare a build with what was published before, and name the jumps that should hold it back."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta

import duckdb
from duckdb import DuckDBPyConnection

from warehouse.config.operation import Gate
from warehouse.database.sql import literal
from warehouse.errors import shown
from warehouse.publishing.baseline import basis_of
from warehouse.publishing.copying import table_names
from warehouse.publishing.months import Cell, Months, months_apart
from warehouse.publishing.publish import as_of_months
from warehouse.publishing.recording import Recording
from warehouse.publishing.upgrade import open_months
from warehouse.workspace import Workspace

# Each mart's figures, by name.
_FIGURES = {
    "row_accounting": "select 'rows of ' || input_table, sum(row_count) filter (treatment <> 'after_as_of')",
    "snapshots": "select 'balance', max_by(balance, month) filter (loans is not null)",
    "long_run_lgd": "select 'long-run LGD', max(long_run_lgd) filter (segment = '(all)')",
    "defaulted_totals": "select 'expected loss', max(expected_loss) filter (segment = '(all)')",
    "ecl_totals": "select 'ECL', case when count(ecl) = count(*) then sum(ecl) filter (segment = '(all)') end",
}
# No time makes a book ten times as large. That is another unit.
_OTHER_UNIT = 10
# A refresh this long after the last should bring the next month.
_DUE_AFTER = timedelta(days=27)


def find_jumps(workspace: Workspace, gate: Gate) -> list[str]:
    return [f"portfolio {shown(portfolio)}: {jump}" for portfolio, jump in jumps(workspace, gate)]


def jumps(workspace: Workspace, gate: Gate, is_unattended: bool = False) -> Iterator[tuple[str, str]]:
    """By portfolio. A run that nobody watches is also held if it brings no new month and would rewrite the last."""
    months = open_months(workspace)
    with duckdb.connect() as connection:
        connection.execute(f"attach {literal(workspace.build_database)} as built (read_only)")
        as_of = as_of_months(connection, "built")
        comparison = _Comparison(connection, months, gate, as_of)
        for portfolio, month in as_of.items():
            if portfolio and months.published("portfolios", portfolio):
                found = [*comparison.dates(portfolio, is_unattended), *comparison.figures(portfolio, month)]
                yield from ((portfolio, jump) for jump in found)


def snapshot_faults(workspace: Workspace) -> list[str]:
    """What dbt found wrong with each latest snapshot by itself. `data_quality` has them too."""
    with duckdb.connect(workspace.build_database, read_only=True) as connection:
        faults = connection.execute("select portfolio, fault from work.int_snapshot_faults order by all").fetchall()
    return [f"portfolio {shown(portfolio)}: {fault}" for portfolio, fault in faults]


@dataclass(frozen=True)
class _Comparison:
    connection: DuckDBPyConnection
    months: Months
    gate: Gate
    as_of: dict[str | None, str | None]

    def _latest(self, portfolio: str | None) -> str:
        return max(self.months.published("portfolios", portfolio), default="")

    def dates(self, portfolio: str, is_unattended: bool) -> Iterator[str]:
        """A month that was asked for is no surprise. Any other should be a new one."""
        month, latest, run_month = self.as_of[portfolio] or "", self._latest(portfolio), self.as_of[None] or ""
        query = (
            "select requested_as_of, is_ledger_cut, step_months, started_at from built.work.int_portfolios, "
            "built.marts.runs"
        )
        [(requested, is_cut, step, now)] = self.connection.execute(
            f"{query} where portfolio = ?", [portfolio]
        ).fetchall()
        if (requested and not is_cut) or month > latest:
            return
        then = self.months.run_of(Cell("portfolios", portfolio, latest))
        if month < latest:
            yield f"its data end {f'in {month[:7]}' if month else 'nowhere'}, though {latest[:7]} has been published"
        elif is_cut and portfolio not in then.get("cut_ledgers", [portfolio]):
            yield f"its ledger has gone on, but its panel still ends in {month[:7]}"
        elif months_apart(month, run_month) >= step and latest >= max(map(self._latest, self.as_of)):
            yield f"its data still end in {month[:7]}, while the others' reach {run_month[:7]}"
        elif is_unattended and month == run_month and then["started_at"] < str(now - step * _DUE_AFTER):
            yield f"it has had no new data since {month[:7]}, which was published on {then['started_at'][:10]}"
        elif is_unattended and self._only_macro_is_new(portfolio):
            yield f"it has no new data, and revised macro series would rewrite {month[:7]}"

    def _only_macro_is_new(self, portfolio: str) -> bool:
        then = self.months.run_of(Cell("portfolios", portfolio, self.as_of[portfolio]))
        now = basis_of(self.connection, "built")
        if any(then.get(key, now[key]) != now[key] for key in ("settings", "calibration", "scenarios")):
            return False
        before = {file["sha256"] for file in json.loads(then.get("run", {}).get("input_hashes") or "[]")}
        files = (
            "select sha256, portfolio is null and input <> 'overrides' from built.landing.files "
            "where coalesce(portfolio, ?) = ?"
        )
        new = [
            is_macro
            for sha256, is_macro in self.connection.execute(files, [portfolio] * 2).fetchall()
            if sha256 not in before
        ]
        recording = Recording(
            self.connection, self.months, "built", table_names(self.connection, "built", "marts"), self.as_of
        )
        return bool(new) and all(new) and bool(recording.changed_tables(portfolio))

    def figures(self, portfolio: str, month: str | None) -> Iterator[str]:
        """Each against the latest month, up to this one, that published it."""
        built, own = table_names(self.connection, "built", "marts"), f"where portfolio = {literal(portfolio)}"
        [(episodes,)] = self.connection.execute(f"select count(*) from built.marts.default_episodes {own}").fetchall()
        for mart, select in _FIGURES.items():
            earlier = [kept for kept in self.months.published(mart, portfolio) if kept <= (month or kept)]
            if not (earlier and mart in built):
                continue
            before, now = (
                dict(self.connection.execute(f"{select} from {rows} group by all").fetchall())
                for rows in (self.months.rows([Cell(mart, portfolio, earlier[-1])]), f"built.marts.{mart} {own}")
            )
            # Only months with data count as having passed, so that one wrong date cannot widen the bounds.
            [(passed,)] = self.connection.execute(
                f"select count(*) * (select step_months from built.work.int_portfolios {own}) "
                f"from built.marts.snapshots {own} and month > ?",
                [earlier[-1]],
            ).fetchall()
            is_large = max(episodes, self._episodes_then(portfolio, earlier[-1])) >= self.gate.min_episodes
            for figure, value in sorted(before.items()):
                if value is not None and (
                    key := _broken_bound(self.gate, figure, value, now.get(figure), max(passed, 1), is_large)
                ):
                    after = "nothing" if now.get(figure) is None else f"{now[figure]:,.6g}"
                    yield f"{figure} went from {value:,.6g} to {after}, past `gate.{key}`"

    def _episodes_then(self, portfolio: str, month: str) -> int:
        if (cell := Cell("long_run_lgd", portfolio, month)) not in self.months.cells:
            return 0
        return int(
            self.connection.execute(f"select coalesce(max(defaults), 0) from {self.months.rows([cell])}").fetchall()[0][
                0
            ]
        )


def _broken_bound(gate: Gate, figure: str, before: float, now: float | None, months: int, is_large: bool) -> str | None:
    """Lost rows, and another unit, are suspect in any portfolio. The other figures of a small one jump by nature."""
    if figure == "balance":
        return (
            "max_row_rise"
            if before > 0 and (now or 0) > before * max(_OTHER_UNIT, 1 + gate.max_row_rise)
            else ("max_book_fall" if 0 < (now or 0) < before * min(1 / _OTHER_UNIT, 1 - gate.max_book_fall) else None)
        )
    if figure.startswith("rows"):
        if (now or 0) < before * (1 - gate.max_row_fall):
            return "max_row_fall"
        return "max_row_rise" if is_large and (now or 0) > before * (1 + gate.max_row_rise * months) else None
    if figure == "long-run LGD":
        key, allowed = "max_lgd_change", gate.max_lgd_change
    else:
        key, allowed = "max_expected_loss_change", gate.max_expected_loss_change * before
    return key if is_large and (now is None or abs(now - before) > allowed * months) else None
