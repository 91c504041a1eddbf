"""Assemble a new published warehouse aside, then put it in place, so that readers never block it or see half of it."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path

import duckdb

from warehouse.config.schema import Config
from warehouse.database.engine import connect
from warehouse.database.sql import identifier, literal
from warehouse.errors import PassingError
from warehouse.publishing.copying import table_names
from warehouse.publishing.format import FORMAT_VERSION, check_format
from warehouse.publishing.history import copy_history
from warehouse.publishing.postgres import loaded_into_postgres
from warehouse.publishing.replace import flush_files, replace_file, replace_folder, set_aside_logs
from warehouse.workspace import Workspace


@contextmanager
def staged_warehouse(workspace: Workspace, config: Config, source: Path) -> Iterator[duckdb.DuckDBPyConnection]:
    """A connection with the databases `source`, `previous` (if there is one) and `staged`, which has the history.

    The caller fills `staged.marts`. If it returns, `staged` is published.
    """
    previous = workspace.main.published_database
    check_format(previous)  # It refuses while a client is writing, whose log is then its own.
    set_aside_logs(workspace.published)
    # Staging inside `published` keeps the final renames on one file system.
    staging = workspace.published / ".staging"
    shutil.rmtree(staging, ignore_errors=True)
    (staging / "parquet").mkdir(parents=True)
    try:
        with connect(workspace, config) as connection:
            connection.execute(f"set preserve_insertion_order = true; attach {literal(source)} as source (read_only)")
            # The oldest storage version lets BI tools with older DuckDB drivers read it.
            connection.execute(f"attach {literal(staging / 'lgd.duckdb')} as staged (storage_version 'v1.0.0')")
            if previous.exists():
                connection.execute(f"attach {literal(previous)} as previous (read_only)")
            connection.execute(
                "begin; create schema staged.marts; create schema staged.history; create schema staged.meta"
            )
            connection.execute(f"create table staged.meta.format as select {FORMAT_VERSION} as version")
            copy_history(connection)
            yield connection
            connection.execute("commit; checkpoint staged")
            if workspace.is_preview:
                connection.close()
                replace_file(staging / "lgd.duckdb", workspace.published_database)
                return
            [(run_id,)] = connection.execute("select run_id from staged.marts.runs where is_current").fetchall()
            _write_parquet(connection, staging / "parquet", run_id)
            postgres = config.publish.postgres
            # All that can fail comes before Postgres commits, and only renames come after.
            with loaded_into_postgres(connection, postgres, staging) if postgres else nullcontext():
                connection.close()
                _keep_run(workspace, staging / "lgd.duckdb", run_id)
                replace_file(staging / "lgd.duckdb", staging / "flushed.duckdb")
                flush_files(staging / "parquet")
            set_aside_logs(workspace.published)
            replace_file(staging / "flushed.duckdb", workspace.published_database)
            replace_folder(staging / "parquet", workspace.published / "parquet")
        _drop_old_runs(workspace, config.publish.keep_runs, run_id)
    except (duckdb.IOException, duckdb.TransactionException, duckdb.FatalException) as error:
        raise PassingError(
            f"Publishing failed, and what was published stays as it was ({str(error).splitlines()[0]}). "
            f"Check the free space and permissions of {workspace.published}, then run again."
        ) from None
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def _write_parquet(connection: duckdb.DuckDBPyConnection, folder: Path, run_id: str) -> None:
    for mart in table_names(connection, "staged", "marts"):
        connection.execute(
            f"copy staged.marts.{identifier(mart)} to {literal(folder / f'{mart}.parquet')} (format parquet, "
            f"kv_metadata {{lgd_format_version: '{FORMAT_VERSION}', lgd_run_id: {literal(run_id)}}})"
        )


def _keep_run(workspace: Workspace, database: Path, run_id: str) -> None:
    """A copy, not a link: a tool that writes to the published file must not change the way back."""
    kept = workspace.kept_run(run_id)
    if not kept.exists():
        kept.parent.mkdir(exist_ok=True)
        replace_file(shutil.copyfile(database, database.with_name("kept.duckdb")), kept)


def _drop_old_runs(workspace: Workspace, count: int, run_id: str) -> None:
    current = workspace.kept_run(run_id)
    others = sorted(set(current.parent.glob("*.duckdb")) - {current}, key=lambda path: -path.stat().st_mtime_ns)
    for old in others[count - 1 :]:
        old.unlink()
