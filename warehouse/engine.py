"""DuckDB's settings, alike for landing, dbt and publishing."""

import duckdb

from warehouse.config.schema import Config
from warehouse.sql import literal
from warehouse.workspace import Workspace


def duckdb_settings(config: Config) -> dict[str, str]:
    limits = {"memory_limit": config.resources.memory, "threads": config.resources.threads}
    return {name: str(value) for name, value in limits.items() if value}


def connect(workspace: Workspace, config: Config) -> duckdb.DuckDBPyConnection:
    """An in-memory connection that spills into the workspace."""
    connection = duckdb.connect()
    fixed = {"temp_directory": workspace.scratch / "spill", "TimeZone": "UTC", "enable_progress_bar": "false"}
    for name, value in {**duckdb_settings(config), **fixed, "preserve_insertion_order": "false"}.items():
        connection.execute(f"set {name} = {literal(value)}")
    return connection
