"""DuckDB's settings, alike for landing, dbt and publishing."""

from collections.abc import Callable, Collection
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import duckdb

from warehouse.config.schema import Config
from warehouse.database.sql import literal
from warehouse.workspace import Workspace

Item = TypeVar("Item")
Result = TypeVar("Result")

_QUIET = "set enable_progress_bar = false"


def duckdb_settings(config: Config) -> dict[str, str]:
    limits = {"memory_limit": config.resources.memory, "threads": config.resources.threads}
    return {name: str(value) for name, value in limits.items() if value}


def connect(workspace: Workspace, config: Config) -> duckdb.DuckDBPyConnection:
    """An in-memory connection that spills into the workspace."""
    connection = duckdb.connect().execute(_QUIET)
    fixed = {"temp_directory": workspace.scratch / "spill", "TimeZone": "UTC", "preserve_insertion_order": "false"}
    for name, value in {**duckdb_settings(config), **fixed}.items():
        connection.execute(f"set global {name} = {literal(value)}")
    return connection


def in_pairs(
    connection: duckdb.DuckDBPyConnection,
    job: Callable[[duckdb.DuckDBPyConnection, Item], Result],
    items: Collection[Item],
) -> list[Result]:
    """Two jobs at a time, so that DuckDB has work while one hashes or unpacks. Errors come in the items' order."""
    [(threads,)] = connection.execute("select current_setting('threads')").fetchall()
    if threads == 1 or len(items) < 2:
        return [job(connection, item) for item in items]
    cursors = [(connection.cursor().execute(_QUIET), item) for item in items]
    with ThreadPoolExecutor(2) as pool:
        try:
            return list(pool.map(lambda pair: job(*pair), cursors))
        except BaseException:
            for cursor, _ in cursors:
                cursor.interrupt()
            raise
