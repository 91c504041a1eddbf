"""Land every input of a workspace into a fresh build database."""

import json
import shutil
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

import duckdb

from warehouse.config.schema import Config
from warehouse.engine import connect, in_pairs
from warehouse.errors import LgdError
from warehouse.input_tables import INPUT_TABLES
from warehouse.landing.agency import land_agency_file
from warehouse.landing.macro import MacroLanding
from warehouse.landing.scenarios import land_scenarios
from warehouse.landing.schemas import FILE_TABLES, SMALL_TABLES
from warehouse.landing.settings import economy_rows, portfolio_rows
from warehouse.landing.store import Landed, LandingStore
from warehouse.landing.tables import land_table
from warehouse.publishing.copying import table_names
from warehouse.publishing.format import open_published
from warehouse.reading.files import find_files, unpack
from warehouse.reading.numbers import define_number_macros
from warehouse.sql import file_literal, identifier, literal
from warehouse.workspace import Workspace


@dataclass(frozen=True)
class LandingSummary:
    files_landed: int
    files_reused: int
    row_count: int


def land(workspace: Workspace, config: Config, run: dict[str, Any]) -> LandingSummary:
    """`run` is the row of `landing.run`."""
    shutil.rmtree(workspace.scratch, ignore_errors=True)
    workspace.scratch.mkdir(parents=True)
    store = LandingStore(workspace.landing)
    landed: list[Landed] = []
    with connect(workspace, config) as connection:
        define_number_macros(connection)
        macro = MacroLanding(connection, workspace, store, config)
        rows = macro.land()
        land_scenarios(macro)
        for name, portfolio in config.portfolios.items():
            for key in filter(partial(getattr, portfolio), ("files", *INPUT_TABLES)):
                for sha256, piece in _land_input(connection, workspace, store, config, name, key):
                    landed.append(piece)
                    rows["files"].append(_file_row(name, sha256, piece))
    store.drop_unused()
    rows |= portfolio_rows(config) | economy_rows(config) | {"run": [run]}
    for stale in workspace.private.glob(f"{workspace.build_database.name}*"):
        shutil.rmtree(stale) if stale.is_dir() else stale.unlink()
    write_landing_schema(workspace.build_database, landed, rows)
    _land_history(workspace, config.as_of)
    row_count = sum(piece.row_count for piece in landed if not piece.is_repeat)
    return LandingSummary(len(store.landed), len(store.reused), row_count)


def _file_row(portfolio: str, sha256: str, piece: Landed) -> dict[str, Any]:
    as_text = {"parquet": str(piece.parquet), "notes": " ".join(piece.notes) or None}
    return vars(piece) | as_text | {"portfolio": portfolio, "input": piece.table, "sha256": sha256}


def _land_input(
    connection: duckdb.DuckDBPyConnection,
    workspace: Workspace,
    store: LandingStore,
    config: Config,
    name: str,
    key: str,
) -> list[tuple[str, Landed]]:
    portfolio = config.portfolios[name]
    monthly_drivers = config.settings_of(name).monthly_drivers if key == "loan_months" else []
    read: Callable[..., list[Landed]]
    if key == "files":
        patterns, member = portfolio.files or [], portfolio.member
        read = partial(land_agency_file, name, portfolio)
    else:
        patterns, member = getattr(portfolio, key).file, getattr(portfolio, key).over(portfolio).member
        read = partial(land_table, name, portfolio, monthly_drivers, key)

    # Adding a file to a list, or changing most settings, leaves the other files' landings valid.
    recipe = portfolio.model_dump_json(exclude={"settings": True, "files": True} | {t: {"file"} for t in INPUT_TABLES})

    def land_file(cursor: duckdb.DuckDBPyConnection, found: tuple[str, Path]) -> list[Landed]:
        def write(folder: Path) -> list[Landed]:
            files = enumerate(unpack(*found, workspace.scratch, member))
            return [p for n, file in files for p in read(cursor, file, workspace.scratch, folder / f"{n}.parquet")]

        return store.land(found[1], [name, key, found[0], recipe, *monthly_drivers], write)

    paths = find_files(workspace.root, patterns, f"portfolios.{name}.{key}")
    pieces: list[tuple[str, Landed]] = []
    first_with_content: dict[str, str] = {}
    for (file_name, path), written in zip(paths.items(), in_pairs(connection, land_file, paths.items()), strict=True):
        sha256 = store.sha256(path)
        twin = first_with_content.setdefault(sha256, file_name)
        if twin != file_name and any(piece.row_count for piece in written):
            raise LgdError(f"{file_name} is a copy of {twin}, so its rows would count twice. Remove one of them.")
        pieces += [(sha256, piece) for piece in written]
    if key == "files" and not any(piece.table.endswith("performance") for _, piece in pieces):
        raise LgdError(f"lgd.yml, portfolios.{name}.files: no file has monthly performance rows. Add that file.")
    return pieces


def write_landing_schema(database: Path, landed: list[Landed], rows: dict[str, list[dict[str, Any]]]) -> None:
    with duckdb.connect(database) as connection:
        connection.execute("begin; create schema landing")
        for table, columns in (FILE_TABLES | SMALL_TABLES).items():
            files = ", ".join(file_literal(piece.parquet) for piece in landed if piece.table == table)
            if files:
                names = ", ".join(map(identifier, columns))
                source = f"read_parquet([{files}], hive_partitioning = false)"
                connection.execute(f"create view landing.{table} as select {names} from {source}")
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
    # Every loan of every month would be too many. Of the last two, one may be the month that is being built again.
    last_two = f"""
        semi join (
            select portfolio, as_of_month from history.ecl_totals where as_of_month <= {literal(as_of or date.max)}
            group by 1, 2 qualify row_number() over (partition by portfolio order by as_of_month desc) <= 2
        ) using (portfolio, as_of_month)
    """
    with open_published(workspace.published_database) as connection:
        connection.execute(f"attach {literal(workspace.build_database)} as built")
        for table, mart, rows in (
            ("history_exposures", "defaulted_exposures", ""),
            ("history_curves", "in_default_curves", "where method = 'eba'"),
            ("history_ecl", "expected_credit_losses", last_two),
        ):
            if mart in table_names(connection, "lgd", "history"):
                # An earlier release's history lacks the newer columns.
                kept = f"columns(lambda name: name in {list(SMALL_TABLES[table])})"
                connection.execute(
                    f"insert into built.landing.{table} by name select {kept} from history.{mart} {rows}"
                )
