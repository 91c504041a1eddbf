"""Bring a database's tables by month into line with the stored months, touching only the months that differ."""

from collections import defaultdict
from collections.abc import Mapping

import pyarrow as pa
from duckdb import DuckDBPyConnection

from warehouse.database.sql import identifier, literal
from warehouse.publishing.copying import add_columns, described_columns, table_names
from warehouse.publishing.months import Cell, Layout, Months, is_one_of


def load_months(connection: DuckDBPyConnection, months: Months, cells: Mapping[Cell, str]) -> None:
    """Afterwards the database `staged` holds these cells, and `meta.cells` says which piece each came from."""
    held = listed_cells(connection, "staged", "cells")
    for table in set(table_names(connection, "staged", "history")) - set(months.layouts):
        connection.execute(f"drop table staged.history.{identifier(table)}")
    outdated, lacking, tracked = changes(held, cells), changes(cells, held), {cell.table for cell in held}
    for table, layout in months.layouts.items():
        target = ("staged", layout.schema, table)
        name = f"staged.{layout.schema}.{identifier(table)}"
        if table not in tracked:
            connection.execute(f"drop table if exists {name}")
        present = [column for column, *_ in described_columns(connection, target)]
        add_columns(
            connection, target, [column for column in layout.columns if column[0] not in present], layout.comment
        )
        if outdated[table]:
            connection.execute(f"delete from {name} where {covering(outdated[table], layout)}")
        if lacking[table]:
            kept = f"columns(lambda name: name in ({', '.join(map(literal, layout.names))}))"
            connection.execute(f"insert into {name} by name select {kept} from {months.rows(lacking[table])}")
    list_cells(connection, "cells", cells, months.layouts)


def list_cells(
    connection: DuckDBPyConnection, name: str, cells: Mapping[Cell, str], layouts: Mapping[str, Layout]
) -> None:
    """Write them to a table of `staged.meta`."""
    rows = [
        (layouts[cell.table].schema, layouts[cell.table].month_column, *cell, piece) for cell, piece in cells.items()
    ]
    names = ("schema_name", "month_column", "table_name", "portfolio", "month", "piece")
    connection.register(
        "cells", pa.table({name: pa.array([row[n] for row in rows], pa.string()) for n, name in enumerate(names)})
    )
    connection.execute(f"create or replace table staged.meta.{name} as from cells")


def listed_cells(connection: DuckDBPyConnection, database: str, name: str) -> dict[Cell, str]:
    if name not in table_names(connection, database, "meta"):
        return {}
    listed = connection.execute(f"select table_name, portfolio, month, piece from {database}.meta.{name}").fetchall()
    return {Cell(*cell): piece for *cell, piece in listed}


def changes(one: Mapping[Cell, str], other: Mapping[Cell, str]) -> dict[str, list[Cell]]:
    """By table, the cells of `one` that `other` lacks, or has from another piece."""
    found = defaultdict(list)
    for cell, piece in one.items():
        if other.get(cell) != piece:
            found[cell.table].append(cell)
    return found


def covering(cells: list[Cell], layout: Layout) -> str:
    """A condition for these cells' rows."""
    owners = defaultdict(list)
    for cell in cells:
        owners[cell.month].append(cell.portfolio)
    tests = (
        is_one_of(layout.month_column, [month])
        + (f" and {is_one_of('portfolio', portfolios)}" if "portfolio" in layout.names else "")
        for month, portfolios in owners.items()
    )
    return f"{is_one_of(layout.month_column, owners)} and ({' or '.join(f'({test})' for test in tests)})"
