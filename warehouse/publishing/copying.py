"""Copy tables between attached DuckDB databases, with their comments."""

from duckdb import DuckDBPyConnection

from warehouse.database.sql import identifier, literal


def table_names(connection: DuckDBPyConnection, database: str, schema: str) -> list[str]:
    query = "select table_name from duckdb_tables() where database_name = ? and schema_name = ? order by 1"
    return [name for (name,) in connection.execute(query, [database, schema]).fetchall()]


def described_columns(connection: DuckDBPyConnection, table: tuple[str, str, str]) -> list[tuple[str, str, str | None]]:
    """Name, type and comment of each column of (database, schema, table)."""
    return connection.execute(
        "select column_name, data_type, comment from duckdb_columns() "
        "where database_name = ? and schema_name = ? and table_name = ? order by column_index",
        table,
    ).fetchall()


def table_comment(connection: DuckDBPyConnection, table: tuple[str, str, str]) -> str | None:
    query = "select comment from duckdb_tables() where database_name = ? and schema_name = ? and table_name = ?"
    comment: str | None = connection.execute(query, table).fetchall()[0][0]
    return comment


def qualified(table: tuple[str, str, str]) -> str:
    return ".".join(map(identifier, table))


def copy_table(connection: DuckDBPyConnection, source: tuple[str, str, str], target: tuple[str, str, str]) -> None:
    name = qualified(target)
    statements = [
        f"create table {name} as from {qualified(source)}",
        f"comment on table {name} is {literal(table_comment(connection, source))}",
    ]
    statements += [
        f"comment on column {name}.{identifier(column)} is {literal(comment)}"
        for column, _, comment in described_columns(connection, source)
    ]
    connection.execute(";".join(statements))
