"""Publish a tested build by replacement, so that readers never block it or see half of it."""

import json
import shutil
from pathlib import Path

from duckdb import DuckDBPyConnection

from warehouse.config.schema import Config
from warehouse.engine import connect
from warehouse.parts import NEEDS
from warehouse.publishing.copying import copy_table, table_names
from warehouse.publishing.format import FORMAT_VERSION
from warehouse.publishing.replace import replace_file, replace_folder
from warehouse.sql import identifier, literal
from warehouse.workspace import Workspace


def publish(workspace: Workspace, config: Config, parts: list[str], seconds: dict[str, float]) -> None:
    # Staging inside `published` keeps the final renames on one file system.
    staging = workspace.published / ".staging"
    shutil.rmtree(staging, ignore_errors=True)
    (staging / "parquet").mkdir(parents=True)
    try:
        with connect(workspace, config) as connection:
            connection.execute("set preserve_insertion_order = true")
            connection.execute(f"attach {literal(workspace.build_database)} as built (read_only)")
            # The oldest storage version lets BI tools with older DuckDB drivers read it.
            connection.execute(f"attach {literal(staging / 'lgd.duckdb')} as staged (storage_version 'v1.0.0')")
            connection.execute("begin; create schema staged.marts; create schema staged.meta")
            connection.execute(f"create table staged.meta.format as select {FORMAT_VERSION} as version")
            for mart in table_names(connection, "built", "marts"):
                copy_table(connection, ("built", "marts", mart), ("staged", "marts", mart))
            connection.execute("update staged.marts.runs set timings = ?", [json.dumps(seconds)])
            if workspace.published_database.exists():
                connection.execute(f"attach {literal(workspace.published_database)} as previous (read_only)")
                _carry_over(connection, parts)
            connection.execute("commit; checkpoint staged")
            _write_parquet(connection, staging / "parquet")
        replace_file(staging / "lgd.duckdb", workspace.published_database)
        replace_folder(staging / "parquet", workspace.published / "parquet")
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def _carry_over(connection: DuckDBPyConnection, parts: list[str]) -> None:
    """Keep the log of runs and, after a partial build, the marts that it did not make, marked as stale."""
    if parts != list(NEEDS):
        built = table_names(connection, "built", "marts")
        stale = [mart for mart in table_names(connection, "previous", "marts") if mart not in built]
        for mart in stale:
            copy_table(connection, ("previous", "marts", mart), ("staged", "marts", mart))
        connection.execute("update staged.marts.runs set stale_marts = ?", [",".join(stale) or None])
        connection.execute(
            "insert into staged.marts.data_quality by name from previous.marts.data_quality "
            "where part <> 'always' and not list_contains(?, part)",
            [parts],
        )
    connection.execute(
        "insert into staged.marts.runs by name select * replace (false as is_current) from previous.marts.runs"
    )


def _write_parquet(connection: DuckDBPyConnection, folder: Path) -> None:
    [(run_id,)] = connection.execute("select run_id from staged.marts.runs where is_current").fetchall()
    for mart in table_names(connection, "staged", "marts"):
        connection.execute(
            f"copy staged.marts.{identifier(mart)} to {literal(folder / f'{mart}.parquet')} (format parquet, "
            f"kv_metadata {{lgd_format_version: '{FORMAT_VERSION}', lgd_run_id: {literal(run_id)}}})"
        )
