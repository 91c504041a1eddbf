from pathlib import Path

from duckdb import DuckDBPyConnection

from warehouse.config.portfolios import Portfolio
from warehouse.config.settings import Settings
from warehouse.errors import LgdError
from warehouse.landing.store import Landed
from warehouse.landing.tables import TableLanding
from warehouse.reading.files import InputFile

__all__ = ["land_table"]


def land_table(
    name: str,
    portfolio: Portfolio,
    table: str,
    connection: DuckDBPyConnection,
    file: InputFile,
    scratch: Path,
    target: Path,
) -> list[Landed]:
    """The Parquet file has every column, and a fault is raised rather than listed."""
    landed = TableLanding(name, portfolio, Settings(), table, is_for_spark=True)(connection, file, scratch, target)
    if faults := [fault for piece in landed for fault in piece.faults]:
        target.unlink(missing_ok=True)
        raise LgdError("\n".join(faults))
    return landed
