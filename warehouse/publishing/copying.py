"""Copy tables between attached DuckDB databases, with their comments."""

from collections.abc import Sequence
from typing import Any

from duckdb import DuckDBPyConnection

from warehouse.database.sql import identifier, literal


def table_names(connection: DuckDBPyConnection, database: str, schema: str) -> list[str]:
    query = "select table_name from duckdb_tables() where database_name = ? and schema_name = ? order by 1"
    return [name for (name,) in connection.execute(query, [database, schema]).fetchall()]


def relation_names(connection: DuckDBPyConnection, database: str, schema: str) -> list[str]:
    """The tables, and then the views."""
    query = "select view_name from duckdb_views() where database_name = ? and schema_name = ? order by 1"
    views = [name for (name,) in connection.execute(query, [database, schema]).fetchall()]
    return [*table_names(connection, database, schema), *views]


def described_columns(connection: DuckDBPyConnection, table: tuple[str, str, str]) -> list[tuple[str, str, str | None]]:
    """Name, type and comment of each column of (database, schema, table)."""
    return connection.execute(
        "select column_name, data_type, comment from duckdb_columns() "
        "where database_name = ? and schema_name = ? and table_name = ? order by column_index",
        table,
    ).fetchall()


def table_comment(connection: DuckDBPyConnection, table: tuple[str, str, str]) -> str | None:
    query = """
        select comment from duckdb_tables() where database_name = $1 and schema_name = $2 and table_name = $3
        union all select comment from duckdb_views() where database_name = $1 and schema_name = $2 and view_name = $3
    """
    comment: str | None = connection.execute(query, table).fetchall()[0][0]
    return comment


def qualified(table: tuple[str, str, str]) -> str:
    return ".".join(map(identifier, table))


def copy_table(connection: DuckDBPyConnection, source: tuple[str, str, str], target: tuple[str, str, str]) -> None:
    name = qualified(target)
    statements = [
        f"create or replace table {name} as from {qualified(source)}",
        f"comment on table {name} is {literal(table_comment(connection, source))}",
    ]
    statements += [
        f"comment on column {name}.{identifier(column)} is {literal(comment)}"
        for column, _, comment in described_columns(connection, source)
        if comment is not None
    ]
    connection.execute(";".join(statements))


def add_columns(
    connection: DuckDBPyConnection, table: tuple[str, str, str], columns: Sequence[Sequence[Any]], comment: str | None
) -> None:
    """Each has its name, type and comment. A table that is absent is created, with this comment."""
    name, typed = qualified(table), [f"{identifier(column)} {kind}" for column, kind, _ in columns]
    if table[2] in table_names(connection, *table[:2]):
        statements = [f"alter table {name} add column {column}" for column in typed]
    else:
        statements = [f"create table {name} ({', '.join(typed)})", f"comment on table {name} is {literal(comment)}"]
    statements += [f"comment on column {name}.{identifier(column)} is {literal(text)}" for column, _, text in columns]
    if statements:
        connection.execute(";".join(statements))
