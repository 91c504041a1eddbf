"""The published tables as Parquet files."""

from pathlib import Path

from duckdb import DuckDBPyConnection

from warehouse.database.sql import identifier, literal
from warehouse.publishing.copying import table_names
from warehouse.publishing.format import FORMAT_VERSION
from warehouse.publishing.months import Months


def write_parquet(connection: DuckDBPyConnection, months: Months, folder: Path, run_id: str) -> None:
    """Each mart of the database `staged`."""
    marks = f"kv_metadata {{lgd_format_version: '{FORMAT_VERSION}', lgd_run_id: {literal(run_id)}}}"
    for mart in table_names(connection, "staged", "marts"):
        target = literal(folder / f"{mart}.parquet")
        connection.execute(f"copy staged.marts.{identifier(mart)} to {target} (format parquet, {marks})")
