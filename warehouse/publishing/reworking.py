"""Work a month's movements again when a month that it opened from has changed. Its closing stays as it is."""

from collections.abc import Iterator
from typing import Any

import duckdb
from duckdb import DuckDBPyConnection

from warehouse.config.schema import Config
from warehouse.core.declared import models_with
from warehouse.database.sql import literal
from warehouse.dbt.failures import run_or_explain
from warehouse.dbt.project import assemble_project
from warehouse.landing.land import write_landing_schema
from warehouse.publishing.baseline import ECL, OPENINGS, Openings, opening_month
from warehouse.publishing.months import Cell, Months
from warehouse.publishing.recording import Recording
from warehouse.workspace import Workspace


def _openings_now(months: Months, portfolio: str, month: str, opened: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    for opening, (*_, year_end) in opened.items():
        earlier = [own for own in months.published(OPENINGS[opening][0], portfolio) if own < month]
        before = opening_month(earlier, opening, month, year_end)
        yield opening, [before, months.editions.get(portfolio, {}).get(before or ""), year_end]


def rework_movements(connection: DuckDBPyConnection, workspace: Workspace, months: Months, since: str) -> None:
    """Of the months from `since` on. Those that an earlier release published have no record of their opening."""
    stale: dict[tuple[str, str], list[str]] = {}
    for portfolio, own in months.opened.items():
        for month in (month for month in own if month >= since and not months.is_frozen(month)):
            if own[month] != (now := dict(_openings_now(months, portfolio, month, own[month]))):
                own[month], cell = now, Cell(ECL if ECL in now else "defaulted_exposures", portfolio, month)
                stale.setdefault((month, months.cells[cell]), []).append(portfolio)
    for (month, piece), portfolios in sorted(stale.items()):
        cell = next(cell for cell, own in months.cells.items() if own == piece)
        _rework(connection, workspace, months, month, portfolios, months.run_of(cell))


def _rework(
    connection: DuckDBPyConnection,
    workspace: Workspace,
    months: Months,
    month: str,
    portfolios: list[str],
    run: dict[str, Any],
) -> None:
    aside = Workspace(workspace.private / "rework")
    aside.private.mkdir(parents=True, exist_ok=True)
    for stale in aside.private.glob("build.duckdb*"):
        stale.unlink()
    write_landing_schema(aside.build_database, [], {"accounting": [run["accounting"]]})
    Openings(months, run).land(aside.build_database, {name: [month] for name in portfolios})
    with duckdb.connect(aside.build_database) as built:
        built.execute("create schema marts")
        for model in (model for model in models_with("has_history") if not model.meta.get("is_movement")):
            if cells := [cell for name in portfolios if (cell := Cell(model.name, name, month)) in months.cells]:
                built.execute(f"create view marts.{model.name} as from {months.rows(cells)}")
    parts = ["realised", "in_default"] + ["stress", "projection"] * (Cell(ECL, portfolios[0], month) in months.cells)
    models = [model.name for model in models_with("is_movement") if model.part in parts]
    run_or_explain(aside, assemble_project(aside, Config(), parts), ["run", "--select", *models])
    connection.execute(f"attach {literal(aside.build_database)} as reworked (read_only)")
    Recording(connection, months, "reworked", models, {}).write(month, list(portfolios), run, is_reworked=True)
    connection.execute("detach reworked")
