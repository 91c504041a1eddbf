"""Give a build the published months that it opens from, so that dbt can explain the movement."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any

import duckdb
from duckdb import DuckDBPyConnection

from warehouse.database.sql import literal
from warehouse.landing.land import write_small_table
from warehouse.landing.schemas import SMALL_TABLES
from warehouse.publishing.months import Cell, Months
from warehouse.publishing.seals import closed_months
from warehouse.publishing.upgrade import open_months
from warehouse.workspace import Workspace

ECL = "expected_credit_losses"
# Each opening: the mart whose published months it is chosen from, and the landed tables that take that month's rows.
OPENINGS = {
    ECL: (ECL, {"history_ecl": ECL, "history_write_offs": "loan_write_offs"}),
    "year_start": (ECL, {"history_ecl": ECL}),
    "defaulted_exposures": (
        "defaulted_exposures",
        {
            "history_exposures": "defaulted_exposures",
            "history_curves": "in_default_curves",
            "history_grade_curves": "in_default_curves_by_grade",
        },
    ),
    "snapshots": ("snapshots", {"history_snapshots": "snapshots"}),
}
SCENARIO_TABLES = ("scenarios", "scenario_weights", "scenario_values")
_MONTHS_AHEAD = 12


def basis_of(connection: DuckDBPyConnection, database: str) -> dict[str, Any]:
    """What a build's figures rest on beside its loans, from the tables that were landed for it."""

    def rows(table: str) -> list[dict[str, Any]]:
        found = connection.execute(
            f"select to_json(own) from {database}.landing.{table} as own order by all"
        ).fetchall()
        return [json.loads(row) for (row,) in found]

    [request], [accounting], applied = rows("request"), rows("accounting"), next(iter(rows("calibration")), {})
    return {
        "settings": json.loads(request["resolved_settings"] or "{}"),
        "written_settings": json.loads(request["written_settings"] or "{}"),
        "calibration": applied.get("name"),
        "calibration_checksum": applied.get("checksum"),
        "calibration_run_id": applied.get("run_id"),
        "accounting": accounting,
        "cut_ledgers": [row["portfolio"] for row in rows("settings") if row["is_ledger_cut"]],
        "scenarios": {table: rows(table) for table in SCENARIO_TABLES},
    }


def opening_month(earlier: list[str], opening: str, month: str, year_end: int) -> str | None:
    """Of the published months before `month`: the latest, or for `year_start` the last before its financial year."""
    if opening != "year_start" or not earlier:
        return earlier[-1] if earlier else None
    last_end = f"{int(month[:4]) - (int(month[5:7]) <= year_end):04}-{year_end:02}-01"
    return max((own for own in earlier if own <= last_end), default=earlier[0])


@dataclass(frozen=True)
class Openings:
    """How months open, for a run with this `basis`."""

    months: Months
    basis: Mapping[str, Any]

    def rows(self, wanted: Mapping[str, list[str]]) -> Iterator[dict[str, Any]]:
        """Of `landing.openings`, for some months of each portfolio."""
        compared = cache(self._compared)
        for portfolio, to_months in wanted.items():
            for opening, (mart, _) in OPENINGS.items():
                published = self.months.published(mart, portfolio)
                for month in to_months:
                    earlier = [own for own in published if own < month]
                    if before := opening_month(earlier, opening, month, self.basis["accounting"]["financial_year_end"]):
                        keys = {"portfolio": portfolio, "mart": opening, "to_month": month, "from_month": before}
                        yield keys | compared(Cell(mart, portfolio, before))

    def _compared(self, cell: Cell) -> dict[str, Any]:
        then, now, portfolio = self.months.run_of(cell), self.basis, str(cell.portfolio)
        # The run that was approved had the calibration's parameters before they had a name.
        is_kept = then["calibration"] == now["calibration"] or (
            then["run_id"] and then["run_id"] == now["calibration_run_id"]
        )
        changes = (
            [] if is_kept else [f"calibration {then['calibration'] or '(none)'} to {now['calibration'] or '(none)'}"]
        )
        old, new = then.get("settings", {}).get(portfolio, {}), now["settings"].get(portfolio, {})
        changes += [f"`{key}`" for key in new if key in old and old[key] != new[key]]
        return {
            "edition": self.months.editions.get(portfolio, {}).get(str(cell.month)),
            "parameters": "replaced" if not is_kept else "kept" if now["calibration"] else "estimated",
            "method_change": ", ".join(changes) or None,
            "has_new_scenarios": "scenarios" in then and _weighted(then["scenarios"]) != _weighted(now["scenarios"]),
            "has_write_offs": cell._replace(table="loan_write_offs") in self.months.cells,
        }

    def land(self, database: Path, wanted: Mapping[str, list[str]]) -> None:
        rows, cells = list(self.rows(wanted)), dict[str, set[Cell]]()
        for row in rows:
            for table, mart in OPENINGS[row["mart"]][1].items():
                cells.setdefault(table, set()).add(Cell(mart, row["portfolio"], row["from_month"]))
        cells["history_movements"] = {
            Cell("allowance_movements", portfolio, month)
            for portfolio, to_months in wanted.items()
            for month in [
                own for own in self.months.published("allowance_movements", portfolio) if own <= max(to_months)
            ][-13:]
        }
        with duckdb.connect(database) as connection:
            write_small_table(connection, "openings", rows)
            write_small_table(connection, "closed_months", closed_months(self.months))
            for table, listed in cells.items():
                if stored := [cell for cell in listed if cell in self.months.cells]:
                    # An earlier release's months lack the newer columns.
                    kept = f"columns(lambda name: name in {list(SMALL_TABLES[table])})"
                    where = "method = 'eba'" if table == "history_curves" else "true"
                    connection.execute(
                        f"insert into landing.{table} by name select {kept} from {self.months.rows(stored)} "
                        f"where {where}"
                    )


def _weighted(tables: Mapping[str, list[dict[str, Any]]]) -> list[list[dict[str, Any]]]:
    names = {row["scenario"] for row in tables["scenario_weights"] if row["weight"]}
    return [[row for row in tables[table] if row["scenario"] in names] for table in SCENARIO_TABLES]


def land_history(workspace: Workspace, as_of: date | None) -> None:
    """Only dbt finds a portfolio's month, so this serves any from its latest to a year on. Others are worked again."""
    months = open_months(workspace)
    with duckdb.connect() as connection:
        connection.execute(f"attach {literal(workspace.build_database)} as built (read_only)")
        basis = basis_of(connection, "built")
    wanted = {}
    for portfolio in basis["settings"]:
        if published := months.published("portfolios", portfolio):
            first = 12 * int(published[-1][:4]) + int(published[-1][5:7]) - 1
            ahead = [f"{number // 12:04}-{number % 12 + 1:02}-01" for number in range(first, first + _MONTHS_AHEAD + 1)]
            wanted[portfolio] = [as_of.isoformat()] if as_of else ahead
    Openings(months, basis).land(workspace.build_database, wanted)
