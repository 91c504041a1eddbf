"""Publish to Postgres, in one transaction.

Rows are deleted and loaded again in tables that stay, so analysts' grants and views stay too, and readers go on
seeing the old rows until the commit.
"""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import psycopg
from duckdb import DuckDBPyConnection
from psycopg.sql import SQL, Identifier, Literal

from warehouse.config.operation import Postgres
from warehouse.database.sql import literal
from warehouse.errors import LgdError, PassingError
from warehouse.publishing.copying import described_columns, qualified, table_comment, table_names
from warehouse.publishing.format import FORMAT_VERSION

# As Postgres spells them. What it has no match for, such as a list, is text.
_TYPES = {
    "BOOLEAN": "boolean",
    "U?TINYINT|SMALLINT": "smallint",
    "USMALLINT|INTEGER": "integer",
    "UINTEGER|BIGINT": "bigint",
    r"UBIGINT|U?HUGEINT|DECIMAL\([\d,]+\)": "numeric",
    "FLOAT": "real",
    "DOUBLE": "double precision",
    "DATE": "date",
    "TIME": "time without time zone",
    "TIMESTAMP(_[A-Z]+)?": "timestamp without time zone",
    "TIMESTAMP WITH TIME ZONE": "timestamp with time zone",
    "INTERVAL": "interval",
    "UUID": "uuid",
}
_MARKER = "lgd_format"


@contextmanager
def loaded_into_postgres(source: DuckDBPyConnection, target: Postgres, scratch: Path) -> Iterator[None]:
    """Load the database `staged`, and commit when the block ends without an error."""
    try:
        with psycopg.connect(
            host=target.host,
            port=target.port,
            dbname=target.database,
            user=target.user,
            password=os.environ.get(target.password_env),
            sslmode=target.sslmode,
            connect_timeout=20,
            client_encoding="utf8",
        ) as postgres:
            postgres.execute("set lock_timeout = '60s'")
            postgres.execute("select pg_advisory_xact_lock(hashtext(%s))", [target.marts_schema])
            for ours, theirs in (("marts", target.marts_schema), ("history", target.history_schema)):
                tables = table_names(source, "staged", ours)
                _claim_schema(postgres, theirs, tables)
                for table in tables:
                    _load(source, ("staged", ours, table), postgres, theirs, scratch / "rows.csv")
            yield
    except psycopg.Error as error:
        reason = str(error).splitlines()[0]
        is_passing = isinstance(error, psycopg.OperationalError) and not any(
            word in reason for word in ("password", "does not exist", "pg_hba")
        )
        raise (PassingError if is_passing else LgdError)(
            f"Postgres was not updated ({reason}). Check `publish.postgres` in lgd.yml, the password in "
            f"${target.password_env}, and that the user may create tables there."
        ) from None


def _columns(postgres: psycopg.Connection, schema: str, table: str) -> dict[str, str]:
    query = """
        select attname, format_type(atttypid, null) from pg_attribute
        where attrelid = to_regclass(%s) and attnum > 0 and not attisdropped
    """
    return dict(postgres.execute(query, [Identifier(schema, table).as_string(postgres)]).fetchall())


def _postgres_type(kind: str) -> str:
    return next((theirs for ours, theirs in _TYPES.items() if re.fullmatch(ours, kind)), "text")


def _allow_deletes(postgres: psycopg.Connection, schema: str, table: str) -> None:
    """A replicated table without a key refuses them. Altering it makes readers wait, so it is done only when needed."""
    name = Identifier(schema, table)
    query = """
        select from pg_class, pg_publication_tables
        where oid = to_regclass(%s) and relreplident in ('d', 'n') and (schemaname, tablename) = (%s, %s)
    """
    if postgres.execute(query, [name.as_string(postgres), schema, table]).rowcount:
        postgres.execute(SQL("alter table {} replica identity full").format(name))


def _claim_schema(postgres: psycopg.Connection, schema: str, tables: list[str]) -> None:
    """Never empty a table that this product did not make, or write over a newer release's."""
    marker = Identifier(schema, _MARKER)
    if not postgres.execute("select from pg_namespace where nspname = %s", [schema]).rowcount:
        postgres.execute(SQL("create schema {}").format(Identifier(schema)))
    if not _columns(postgres, schema, _MARKER):
        postgres.execute(SQL("create table {} (version integer, table_name text)").format(marker))
    _allow_deletes(postgres, schema, _MARKER)
    ours: dict[str, int] = dict(postgres.execute(SQL("select table_name, version from {}").format(marker)).fetchall())
    if max(ours.values(), default=0) > FORMAT_VERSION:
        raise LgdError(
            f"The Postgres schema {schema} is from a newer release. Upgrade lgd-warehouse. Nothing was changed."
        )
    # A mart that is no longer published keeps its table, for the views on it, but not its outdated rows.
    for table in (table for table in ours if table not in tables and _columns(postgres, schema, table)):
        _allow_deletes(postgres, schema, table)
        postgres.execute(SQL("delete from {}").format(Identifier(schema, table)))
    for table in tables:
        if table not in ours and _columns(postgres, schema, table):
            raise LgdError(
                f"Postgres has a table {schema}.{table} that lgd did not make. Name other schemas with "
                "`marts_schema` and `history_schema` under `publish.postgres`. Nothing was changed."
            )
        postgres.execute(SQL("delete from {} where table_name = %s").format(marker), [table])
        postgres.execute(SQL("insert into {} values (%s, %s)").format(marker), [FORMAT_VERSION, table])


def _load(
    source: DuckDBPyConnection, table: tuple[str, str, str], postgres: psycopg.Connection, schema: str, rows: Path
) -> None:
    name, columns = Identifier(schema, table[2]), described_columns(source, table)
    present = _columns(postgres, schema, table[2])
    statements = [] if present else [SQL("create table {} ()").format(name)]
    statements.append(SQL("comment on table {} is {}").format(name, Literal(table_comment(source, table))))
    for column, kind, comment in columns:
        if present.get(column) != (wanted := _postgres_type(kind)):
            change = "alter table {} alter {} type {} using null" if column in present else "alter table {} add {} {}"
            statements.append(SQL(change).format(name, Identifier(column), SQL(wanted)))
        statements.append(SQL("comment on column {}.{} is {}").format(name, Identifier(column), Literal(comment)))
    postgres.execute(SQL(";").join(statements))
    _allow_deletes(postgres, schema, table[2])
    postgres.execute(SQL("delete from {}").format(name))
    source.execute(f"copy {qualified(table)} to {literal(rows)} (format csv, header false, force_quote *)")
    listed = SQL(", ").join(Identifier(column) for column, _, _ in columns)
    with (
        postgres.cursor().copy(SQL("copy {} ({}) from stdin (format csv)").format(name, listed)) as copy,
        rows.open("rb") as file,
    ):
        while chunk := file.read(2**20):
            copy.write(chunk)
