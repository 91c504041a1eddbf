"""Land every input of a workspace into a fresh build database."""

import json
import shutil
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import duckdb

from warehouse.config.schema import Config
from warehouse.database.engine import connect
from warehouse.database.sql import literal
from warehouse.landing.books import Book, BookLanding
from warehouse.landing.faults import Faults
from warehouse.landing.macro import MacroLanding, Rows
from warehouse.landing.overrides import override_rows
from warehouse.landing.ownership import make_room
from warehouse.landing.plausibility import implausible, ledger_cut
from warehouse.landing.reuse import fingerprint, take_record
from warehouse.landing.scenarios import land_scenarios
from warehouse.landing.schemas import FILE_TABLES, OF_EACH_RUN, SMALL_TABLES
from warehouse.landing.settings import economy_rows, portfolio_rows
from warehouse.landing.store import Landed, LandingStore, landed_rows
from warehouse.reading.numbers import define_number_macros
from warehouse.workspace import Workspace


@dataclass(frozen=True)
class LandingSummary:
    files_landed: int
    files_reused: int
    row_count: int
    fingerprint: str
    # The last build's database was kept, and only its run and history are new.
    is_unchanged: bool
    # The fingerprint of each small table, and those that differ from the last build's. None if all is built anew.
    tables: dict[str, str] = field(default_factory=dict)
    changed: list[str] | None = None


def land(workspace: Workspace, config: Config, run: dict[str, Any], approved: Rows | None = None) -> LandingSummary:
    """`run` fills `landing.run` and `landing.request`, and `approved` has rows to put in the place of others."""
    store = LandingStore(workspace.landing)
    with connect(workspace, config) as connection:
        books, rows = read_inputs(connection, workspace, store, config, Faults(), run.get("engine") == "spark")
        ledger_cuts = {book.name: ledger_cut(connection, book) for book in books}
    landed = [piece for book in books for _, piece in book.pieces]
    if not workspace.is_preview:
        store.drop_unused()
    request = {column: run.get(column) for column in SMALL_TABLES["request"]}
    rows |= portfolio_rows(config) | economy_rows(config) | {"request": [request]}
    for settings in rows["settings"]:
        if month := ledger_cuts[settings["portfolio"]]:
            settings |= {"requested_as_of": month, "is_ledger_cut": True}
    rows |= approved or {}

    # The files' hashes stand for their rows. A calibration or a provision model changes too much to be worth following.
    basis = [landed, [sha256 for book in books for sha256, _ in book.pieces], rows.get("calibration")]
    inputs = fingerprint([*basis, run.get("parts"), run.get("engine"), config.provision_models])
    tables = {table: fingerprint(rows.get(table)) for table in SMALL_TABLES}
    before, rows = take_record(workspace, inputs), rows | {"run": [run]}
    changed = None if before is None or workspace.has_own_dbt else [t for t in tables if tables[t] != before.get(t)]
    if changed is None:
        make_room(workspace)
        write_landing_schema(workspace.build_database, landed, rows)
    else:
        with duckdb.connect(workspace.build_database) as connection:
            for table in (*changed, *OF_EACH_RUN):
                write_small_table(connection, table, rows.get(table))
    row_count = sum(piece.row_count for piece in landed if not piece.is_repeat)
    return LandingSummary(len(store.landed), len(store.reused), row_count, inputs, changed == [], tables, changed)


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
    macro.carry_forward(books)
    with faults.caught("overrides"):
        for table, read in override_rows(connection, workspace, store, config).items():
            rows[table] = [*rows.get(table, []), *read]
    return books, rows


def write_landing_schema(database: Path, landed: list[Landed], rows: dict[str, list[dict[str, Any]]]) -> None:
    with duckdb.connect(database) as connection:
        connection.execute("begin; create schema if not exists landing")
        for table in FILE_TABLES | SMALL_TABLES:
            if pieces := [piece for piece in landed if piece.table == table]:
                connection.execute(f"create view landing.{table} as {landed_rows(pieces)}")
            else:
                write_small_table(connection, table, rows.get(table))
        connection.execute("commit")


def write_small_table(connection: duckdb.DuckDBPyConnection, table: str, rows: list[dict[str, Any]] | None) -> None:
    columns = (FILE_TABLES | SMALL_TABLES)[table]
    definition = ", ".join(f'"{name}" {kind}' for name, kind in columns.items())
    connection.execute(f"create or replace table landing.{table} ({definition})")
    if rows:
        values = json.dumps([{name: row.get(name) for name in columns} for row in rows], default=str)
        typed = f"cast(cast({literal(values)} as json) as struct({definition})[])"
        connection.execute(f"insert into landing.{table} select unnest({typed}, max_depth := 2)")
