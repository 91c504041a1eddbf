"""Land every input of a workspace into a fresh build database."""

import json
import shutil
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

import duckdb

from warehouse.calibration.approved import Calibration
from warehouse.config.schema import Config
from warehouse.engine import connect
from warehouse.landing.books import Book, BookLanding
from warehouse.landing.faults import Faults
from warehouse.landing.macro import MacroLanding, Rows
from warehouse.landing.overrides import override_rows
from warehouse.landing.plausibility import implausible
from warehouse.landing.reuse import fingerprint, take_built
from warehouse.landing.scenarios import land_scenarios
from warehouse.landing.schemas import FILE_TABLES, SMALL_TABLES
from warehouse.landing.settings import economy_rows, portfolio_rows
from warehouse.landing.store import Landed, LandingStore, landed_rows
from warehouse.publishing.copying import table_names
from warehouse.publishing.format import open_published
from warehouse.reading.numbers import define_number_macros
from warehouse.sql import literal
from warehouse.workspace import Workspace

# Every loan of every month would be too many. Of the last two, one may be the month that is being built again.
_LAST_TWO_MONTHS = """
    semi join (
        select portfolio, as_of_month from history.ecl_totals where as_of_month <= {as_of}
        group by 1, 2 qualify row_number() over (partition by portfolio order by as_of_month desc) <= 2
    ) using (portfolio, as_of_month)
"""
# The landed table, its mart, and which rows.
_HISTORY = (
    ("history_exposures", "defaulted_exposures", ""),
    ("history_curves", "in_default_curves", "where method = 'eba'"),
    ("history_grade_curves", "in_default_curves_by_grade", ""),
    ("history_ecl", "expected_credit_losses", _LAST_TWO_MONTHS),
)


@dataclass(frozen=True)
class LandingSummary:
    files_landed: int
    files_reused: int
    row_count: int
    fingerprint: str
    # The last build's database was kept, and only its run and history are new.
    is_unchanged: bool


def land(
    workspace: Workspace, config: Config, run: dict[str, Any], calibration: Calibration | None = None
) -> LandingSummary:
    """`run` is the row of `landing.run`."""
    store = LandingStore(workspace.landing)
    with connect(workspace, config) as connection:
        books, rows = read_inputs(connection, workspace, store, config, Faults(), run.get("engine") == "spark")
    landed = [piece for book in books for _, piece in book.pieces]
    store.drop_unused()
    rows |= portfolio_rows(config) | economy_rows(config) | (calibration.rows() if calibration else {})
    inputs = fingerprint([rows, landed, run | {"run_id": None, "started_at": None}])
    if is_unchanged := take_built(workspace, inputs) and not workspace.user_models.is_dir():
        with duckdb.connect(workspace.build_database) as connection:
            connection.execute("update landing.run set run_id = ?, started_at = ?", [run["run_id"], run["started_at"]])
            for table, *_ in _HISTORY:
                connection.execute(f"delete from landing.{table}")
    else:
        for stale in workspace.private.glob(f"{workspace.build_database.name}*"):
            shutil.rmtree(stale) if stale.is_dir() else stale.unlink()
        write_landing_schema(workspace.build_database, landed, rows | {"run": [run]})
        if calibration:
            with duckdb.connect(workspace.build_database) as connection:
                calibration.land_tables(connection)
    _land_history(workspace, config.as_of)
    row_count = sum(piece.row_count for piece in landed if not piece.is_repeat)
    return LandingSummary(len(store.landed), len(store.reused), row_count, inputs, is_unchanged)


def read_inputs(
    connection: duckdb.DuckDBPyConnection,
    workspace: Workspace,
    store: LandingStore,
    config: Config,
    faults: Faults,
    is_for_spark: bool = False,
) -> tuple[list[Book], Rows]:
    """The portfolios' landed files, and the rows of the small tables that come from files."""
    shutil.rmtree(workspace.scratch, ignore_errors=True)
    workspace.scratch.mkdir(parents=True)
    define_number_macros(connection)
    macro = MacroLanding(connection, workspace, store, config, faults=faults)
    rows = macro.land()
    land_scenarios(macro)
    books = []
    for name in config.portfolios:
        books.append(book := BookLanding(connection, workspace, store, faults, is_for_spark).land(name, config))
        faults.add(book.subject, implausible(connection, book, macro))
        rows["files"] += book.file_rows()
    with faults.caught("overrides"):
        for table, read in override_rows(connection, workspace, store, config).items():
            rows[table] = [*rows.get(table, []), *read]
    return books, rows


def write_landing_schema(database: Path, landed: list[Landed], rows: dict[str, list[dict[str, Any]]]) -> None:
    with duckdb.connect(database) as connection:
        connection.execute("begin; create schema landing")
        for table, columns in (FILE_TABLES | SMALL_TABLES).items():
            if pieces := [piece for piece in landed if piece.table == table]:
                connection.execute(f"create view landing.{table} as {landed_rows(pieces)}")
                continue
            definition = ", ".join(f'"{name}" {kind}' for name, kind in columns.items())
            connection.execute(f"create table landing.{table} ({definition})")
            if rows.get(table):
                values = json.dumps([{name: row.get(name) for name in columns} for row in rows[table]], default=str)
                typed = f"cast(cast({literal(values)} as json) as struct({definition})[])"
                connection.execute(f"insert into landing.{table} select unnest({typed}, max_depth := 2)")
        connection.execute("commit")


def _land_history(workspace: Workspace, as_of: date | None) -> None:
    """Earlier months' published figures, from which dbt explains the movement."""
    if not workspace.published_database.exists():
        return
    with open_published(workspace.published_database) as connection:
        connection.execute(f"attach {literal(workspace.build_database)} as built")
        for table, mart, rows in _HISTORY:
            if mart in table_names(connection, "lgd", "history"):
                # An earlier release's history lacks the newer columns.
                kept = f"columns(lambda name: name in {list(SMALL_TABLES[table])})"
                chosen = rows.format(as_of=literal(as_of or date.max))
                connection.execute(
                    f"insert into built.landing.{table} by name select {kept} from history.{mart} {chosen}"
                )
