"""Assemble a new published warehouse aside, then put it in place, so that readers never block it or see half of it."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import dataclass
from pathlib import Path

import duckdb
from duckdb import DuckDBPyConnection

from warehouse.config.schema import Config
from warehouse.core.declared import declared, models_with
from warehouse.database.engine import connect
from warehouse.database.sql import identifier, literal
from warehouse.errors import PassingError
from warehouse.publishing.copying import add_columns, copy_table, table_names
from warehouse.publishing.format import FORMAT_VERSION, DamagedError, check_format
from warehouse.publishing.history import load_months
from warehouse.publishing.months import INDEX, NEXT_INDEX, Cell, Months, checksum
from warehouse.publishing.parquet import write_parquet
from warehouse.publishing.postgres import loaded_into_postgres
from warehouse.publishing.replace import flush_files, replace_file, replace_folder, set_aside_logs
from warehouse.publishing.seals import closed_months, remove_unrecorded, sealed_files, verify_files
from warehouse.publishing.spare import keeping_spare, take_spare
from warehouse.publishing.star import assemble_star
from warehouse.publishing.upgrade import open_months, readable_database
from warehouse.workspace import Workspace

# What a run is made of. The published database has the latest run's, beside the history.
RUN_SCHEMAS = ("marts", "reporting", "parameters", "trace")
# The oldest storage version lets BI tools with older DuckDB drivers read it.
STORAGE = "(storage_version 'v1.0.0')"


@dataclass(frozen=True)
class Publication:
    """One change to `published`. The connection has the database `previous` attached, if there is one."""

    workspace: Workspace
    config: Config
    connection: DuckDBPyConnection
    months: Months

    @property
    def folder(self) -> Path:
        """Staging inside `published` keeps the final renames on one file system."""
        return self.workspace.published / ".staging"

    def current_run(self) -> Path:
        """The file with the marts that are published now."""
        kept = self.workspace.kept_run(self.months.current_run or "")
        with suppress(DamagedError):
            if kept.is_file():
                check_format(kept)
                return kept
        return self.workspace.published_database

    def commit(self, run: Path, run_id: str) -> None:
        """Publish the marts of the file `run` beside the months. The table `log` is the new `marts.runs`."""
        workspace, months, staged = self.workspace, self.months, self.folder / "lgd.duckdb"
        months.number, months.current_run = months.number + 1, run_id
        outdated = [] if workspace.is_preview else _outdated_runs(workspace, months, self.config.publish.keep_runs)
        self._assemble(run, staged)
        if workspace.is_preview:
            self.connection.close()
            replace_file(staged, workspace.published_database)
            return
        write_parquet(self.connection, self.folder / "parquet", workspace.published / "parquet", run_id)
        postgres, run_size = self.config.publish.postgres, run.stat().st_size
        # All that can fail comes before Postgres commits, and only renames come after.
        with loaded_into_postgres(self.connection, postgres, self.folder) if postgres else nullcontext():
            self.connection.close()
            months.move_pieces_home()
            if run.parent == self.folder:
                workspace.kept_run(run_id).parent.mkdir(exist_ok=True)
                replace_file(run, workspace.kept_run(run_id))
            replace_file(staged, staged := self.folder / "flushed.duckdb")
            flush_files(self.folder / "parquet")
            months.write(workspace.months / NEXT_INDEX)
        set_aside_logs(workspace.published)
        with keeping_spare(workspace, run_size):
            replace_file(staged, workspace.published_database)
        (workspace.months / NEXT_INDEX).replace(workspace.months / INDEX)
        replace_folder(self.folder / "parquet", workspace.published / "parquet")
        months.remove_unused(sealed_files(workspace, months))
        remove_unrecorded(workspace, months)
        shutil.rmtree(months.folders[1], ignore_errors=True)
        for path in outdated:
            path.unlink()

    def _assemble(self, run: Path, staged: Path) -> None:
        connection, months = self.connection, self.months
        if has_spare := not self.workspace.is_preview and take_spare(self.workspace, staged):
            attach(connection, run, "run")
        else:
            shutil.copyfile(run, staged)
        connection.execute(f"attach {literal(staged)} as staged {STORAGE}; begin")
        for schema in (*RUN_SCHEMAS, "history", "meta"):
            connection.execute(f"create schema if not exists staged.{schema}")
        for schema in RUN_SCHEMAS if has_spare else ():
            by_month = {table for table, layout in months.layouts.items() if layout.schema == schema}
            for table in set(table_names(connection, "staged", schema)) - by_month:
                connection.execute(f"drop table staged.{schema}.{identifier(table)}")
            for table in set(table_names(connection, "run", schema)) - by_month:
                copy_table(connection, ("run", schema, table), ("staged", schema, table))
        load_months(connection, months, _recent(months) if self.workspace.is_preview else months.cells)
        self._bring_in_reworked()
        assemble_star(connection, self.workspace, self.config, months)
        for name in ("runs", "closed_months"):
            connection.execute(f"drop table if exists staged.marts.{name}")
            add_columns(connection, ("staged", "marts", name), declared(name).columns, declared(name).description)
        connection.execute(
            "insert into staged.marts.runs by name select * replace (run_id = ? as is_current) from log",
            [months.current_run],
        )
        for row in closed_months(months):
            listed = ", ".join(f"? as {name}" for name in row)
            connection.execute(f"insert into staged.marts.closed_months by name select {listed}", list(row.values()))
        connection.execute(
            f"""
            drop table if exists staged.meta.run;
            create or replace table staged.meta.format as select {FORMAT_VERSION} as version;
            create or replace table staged.meta.months as
            select {months.number} as number, '{checksum(months.content())}' as checksum;
            commit; checkpoint staged
            """
        )

    def _bring_in_reworked(self) -> None:
        """The run's own movements are outdated if they have been worked again."""
        connection, months, marts = self.connection, self.months, table_names(self.connection, "staged", "marts")
        query = "select portfolio, cast(as_of_month as varchar) from staged.marts.portfolios"
        for portfolio, month in connection.execute(query).fetchall() if "portfolios" in marts else ():
            for model in (model for model in models_with("is_movement") if model.meta.get("has_history")):
                cell = Cell(model.name, portfolio, month)
                if model.name in marts and months.pieces.get(months.cells.get(cell, ""), {}).get("is_reworked"):
                    connection.execute(
                        f"delete from staged.marts.{model.name} where portfolio = {literal(portfolio)}; "
                        f"insert into staged.marts.{model.name} by name "
                        f"select * exclude (as_of_month, run_id, calibration) from {months.rows([cell])}"
                    )


def attach(connection: DuckDBPyConnection, database: Path, name: str) -> None:
    """Read-only. DuckDB attaches a file only once, so any other name for it goes."""
    query = "select database_name from duckdb_databases() where path = ? or database_name = ?"
    for (earlier,) in connection.execute(query, [str(database), name]).fetchall():
        connection.execute(f"detach {identifier(earlier)}")
    connection.execute(f"attach {literal(database)} as {name} (read_only)")


@contextmanager
def publication(workspace: Workspace, config: Config, verifies: bool = True) -> Iterator[Publication]:
    """The caller changes the months, and commits. Until then, and on any error, what was published stays as it was."""
    main = workspace.main
    # This refuses while a client is writing, whose log is then its own.
    previous = readable_database(main)
    set_aside_logs(workspace.published)
    months = open_months(workspace)
    if verifies:
        verify_files(workspace, months, trusts_stamps=True)
    if not main.published_database.exists() and main.kept_run(months.current_run or "").is_file():
        previous = main.kept_run(months.current_run or "")
    try:
        with connect(workspace, config) as connection:
            change = Publication(workspace, config, connection, months)
            shutil.rmtree(change.folder, ignore_errors=True)
            (change.folder / "parquet").mkdir(parents=True)
            months.folders.append(change.folder / "months")
            # A publication that was killed just after its decisive step has this left to do.
            if not workspace.is_preview and months.number and (main.months / NEXT_INDEX).exists():
                months.write(main.months / INDEX)
            connection.execute("set preserve_insertion_order = true")
            add_columns(connection, ("memory", "main", "log"), declared("runs").columns, None)
            if previous:
                attach(connection, previous, "previous")
                log_runs(connection, "previous")
            yield change
    except (duckdb.IOException, duckdb.TransactionException, duckdb.FatalException) as error:
        raise PassingError(
            f"Publishing failed, and what was published stays as it was ({str(error).splitlines()[0]}). "
            f"Check the free space and permissions of {workspace.published}, then run again."
        ) from None
    finally:
        shutil.rmtree(workspace.published / ".staging", ignore_errors=True)


def log_runs(connection: DuckDBPyConnection, database: str) -> None:
    """Each run is listed once, however often its publication was tried."""
    connection.execute(
        f"""
        delete from log where run_id in (select run_id from {database}.marts.runs);
        insert into log by name select distinct on (run_id) * from {database}.marts.runs order by started_at
        """
    )


def _recent(months: Months) -> dict[Cell, str]:
    """A preview has every month's totals, but only the last two months' loans."""
    latest = sorted({cell.month or "" for cell in months.cells})[-2:]
    return {
        cell: piece
        for cell, piece in months.cells.items()
        if cell.month in latest
        or months.pieces[piece]["run_id"] == months.current_run
        or "loan_id" not in months.layouts[cell.table].names
    }


def _outdated_runs(workspace: Workspace, months: Months, count: int) -> list[Path]:
    """A rerun that changed nothing takes no place among those kept, but the run before it stays for one more."""
    current = workspace.kept_run(months.current_run or "")
    others = sorted(set(current.parent.glob("*.duckdb")) - {current}, key=lambda path: -path.stat().st_mtime_ns)
    seen, outdated = {months.runs.get(current.stem, current.stem)}, []
    for place, path in enumerate(others):
        identity = months.runs.get(path.stem, path.stem)
        if (identity in seen or len(seen) >= count) and (place or count == 1):
            outdated.append(path)
            months.runs.pop(path.stem, None)
        elif len(seen) < count:
            seen.add(identity)
    return outdated
