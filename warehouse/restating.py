"""Value this month's loans with last month's method and scenarios, to set those two steps of the movement apart."""

import shutil
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import duckdb

from warehouse.config.changes import changed
from warehouse.config.schema import Config
from warehouse.database.sql import file_literal, literal
from warehouse.errors import LgdError
from warehouse.landing.reuse import start_preview
from warehouse.publishing.baseline import ECL
from warehouse.publishing.months import Cell
from warehouse.publishing.upgrade import open_months
from warehouse.workspace import Workspace

# Builds the model ECL in a workspace, with a configuration and some rows in the place of the landed ones.
Valuation = Callable[[Workspace, Config, dict[str, Any]], None]

_CHANGED = f"""
    select portfolio, cast(from_month as varchar), parameters, method_change is not null, has_new_scenarios
    from landing.openings join marts.portfolios using (portfolio)
    where mart = '{ECL}' and to_month = as_of_month and (method_change is not null or has_new_scenarios)
"""


def restate(workspace: Workspace, config: Config, value: Valuation, say: Callable[[str], None]) -> bool:
    """Fill `landing.restated_ecl`, and return whether there was cause. What cannot be valued is left out of it."""
    with duckdb.connect(workspace.build_database, read_only=True) as connection:
        openings = connection.execute(_CHANGED).fetchall()
    if not openings:
        return False
    months, aside = open_months(workspace), replace(workspace.preview, aside="restated")
    runs: dict[str, list[Any]] = {}
    for portfolio, month, *changes in openings:
        runs.setdefault(months.cells[Cell(ECL, portfolio, month)], []).append((portfolio, month, *changes))

    def valued(name: str, config: Config, rows: dict[str, Any]) -> str:
        say(f"Valuing this month's loans with last month's {name}")
        start_preview(aside, workspace)
        value(aside, config, rows)
        file = workspace.work / f"restated {name}.parquet"
        with duckdb.connect(aside.build_database, read_only=True) as connection:
            connection.execute(
                f"copy (select portfolio, loan_id, model_ecl from work.int_modelled_losses) to {literal(file)}"
            )
        return f"read_parquet({file_literal(file)}, hive_partitioning = false)"

    for group in runs.values():
        portfolios, (month, *_), (parameters, *_), new_methods, new_scenarios = zip(*group, strict=True)
        then = months.run_of(Cell(ECL, portfolios[0], month))
        # The run that was approved had no calibration, but its parameters are those of today's.
        then = {**then, "calibration": config.calibration} if parameters == "kept" else then
        with suppress(LgdError, KeyError):
            this = valued("scenarios", config, then["scenarios"]) if any(new_scenarios) else "work.int_modelled_losses"
            rows = then["scenarios"] if any(new_scenarios) else {}
            last = valued("method", _as_then(config, then), rows) if any(new_methods) else this
            with duckdb.connect(workspace.build_database) as connection:
                connection.execute(
                    "insert into landing.restated_ecl by name select portfolio, loan_id, "
                    "last.model_ecl as under_last_method, this.model_ecl as under_this_method "
                    f"from {last} as last join {this} as this using (portfolio, loan_id) "
                    "where list_contains(?, portfolio)",
                    [list(portfolios)],
                )
    shutil.rmtree(aside.work, ignore_errors=True)
    for file in workspace.work.glob("restated *.parquet"):
        file.unlink()
    return True


def _as_then(config: Config, then: dict[str, Any]) -> Config:
    """Today's files, with that run's settings and calibration. A portfolio that it lacked has no movement."""
    written = then["written_settings"]
    changes: dict[str, Any] = {"settings": None, "calibration": then["calibration"]}
    for name in config.portfolios:
        keys = written.get(name)
        changes |= (
            {f"portfolios.{name}.{key}": own for key, own in keys.items()} if keys else {f"portfolios.{name}": None}
        )
    return changed(config, changes)
