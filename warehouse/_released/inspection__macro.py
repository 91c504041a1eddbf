from duckdb import DuckDBPyConnection

from warehouse.inspection.macro import Economy
from warehouse.reading.series import SeriesTable

__all__ = ["series_lines"]


def series_lines(
    connection: DuckDBPyConnection, keys: dict[str, str], table: SeriesTable, taken: set[str]
) -> list[str]:
    economy = Economy(connection, taken=taken)
    economy.add(keys, table)
    return [line.removeprefix("  ") for line in economy.sections()[0][1:]]
