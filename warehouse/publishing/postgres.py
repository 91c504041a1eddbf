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
from warehouse.publishing.copying import described_columns, qualified, relation_names, table_comment
from warehouse.publishing.format import FORMAT_VERSION
from warehouse.publishing.history import changes, covering
from warehouse.publishing.months import Cell, Layout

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
# The type of a lender's column follows its values. A view forbids a change of type, so none is made without need.
_HOLDS = {
    ("double precision", "bigint"),
    *(("text", kind) for kind in ("bigint", "double precision", "date", "boolean")),
}
_MARKER, _MONTHS = "lgd_format", "lgd_months"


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
            postgres.execute("set lock_timeout = '60s'; set standard_conforming_strings = on")
            postgres.execute("select pg_advisory_xact_lock(hashtext(%s))", [target.marts_schema])
            for ours, theirs in target.schemas.items():
                # A user who was given only the two schemas of an earlier release can still load those.
                if ours == "reporting" and not (target.reporting_schema or _may_create_in(postgres, theirs)):
                    continue
                _claim_schema(postgres, theirs, relation_names(source, "staged", ours))
                _load_schema(source, ours, postgres, theirs, scratch / "rows.csv")
            yield
    except psycopg.errors.FeatureNotSupported as error:
        raise LgdError(
            f"Postgres was not updated ({error.diag.message_primary}: {error.diag.message_detail}). A column has "
            "another type in this run. Drop that view, run again, and make the view anew."
        ) from None
    except psycopg.Error as error:
        reason = str(error).splitlines()[0]
        is_passing = isinstance(error, psycopg.OperationalError) and not any(
            word in reason for word in ("password", "does not exist", "pg_hba")
        )
        raise (PassingError if is_passing else LgdError)(
            f"Postgres was not updated ({reason}). Check `publish.postgres` in lgd.yml, the password in "
            f"${target.password_env}, and that the user may create tables there."
        ) from None


def _may_create_in(postgres: psycopg.Connection, schema: str) -> bool:
    query = """
        select where coalesce(
            (select has_schema_privilege(oid, 'create') from pg_namespace where nspname = %s),
            has_database_privilege(current_database(), 'create')
        )
    """
    return bool(postgres.execute(query, [schema]).rowcount)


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
                "`marts_schema`, `history_schema` and `reporting_schema` under `publish.postgres`. Nothing was changed."
            )
        postgres.execute(SQL("delete from {} where table_name = %s").format(marker), [table])
        postgres.execute(SQL("insert into {} values (%s, %s)").format(marker), [FORMAT_VERSION, table])


def _load_schema(source: DuckDBPyConnection, ours: str, postgres: psycopg.Connection, schema: str, rows: Path) -> None:
    """A table that is stored by month takes only the months that have changed. `lgd_months` lists those it has."""
    marker, wanted, month_columns = Identifier(schema, _MONTHS), {}, {}
    query = """
        select table_name, portfolio, month, piece, month_column
        from (from staged.meta.cells union all by name from staged.meta.fact_cells) where schema_name = ?
    """
    for *cell, piece, month_column in source.execute(query, [ours]).fetchall():
        wanted[Cell(*cell)], month_columns[cell[0]] = piece, month_column
    if not _columns(postgres, schema, _MONTHS):
        postgres.execute(
            SQL("create table {} (table_name text, portfolio text, month text, piece text)").format(marker)
        )
    _allow_deletes(postgres, schema, _MONTHS)
    held = {Cell(*cell): piece for *cell, piece in postgres.execute(SQL("select * from {}").format(marker))}
    tables, tracked = relation_names(source, "staged", ours), {cell.table for cell in held}
    whole = {
        table
        for table in tables
        if _fit_table(source, ("staged", ours, table), postgres, schema) or table not in tracked
    }
    outdated = changes(held, wanted)
    lacking = changes(wanted, {cell: piece for cell, piece in held.items() if cell.table not in whole})
    postgres.execute(
        SQL("delete from {} where not table_name = any(%s)").format(marker), [[t for t in tables if t not in whole]]
    )
    for table in tables:
        name, columns = Identifier(schema, table), described_columns(source, ("staged", ours, table))
        layout = Layout(ours, month_columns.get(table, "as_of_month"), None, [list(column) for column in columns])
        if table in whole or table not in month_columns:
            postgres.execute(SQL("delete from {}").format(name))
        elif outdated[table]:
            postgres.execute(SQL("delete from {} where ").format(name) + SQL(covering(outdated[table], layout)))
        if table in whole or lacking[table]:
            where = "true" if table in whole else covering(lacking[table], layout)
            _copy_rows(
                source, f"(from {qualified(('staged', ours, table))} where {where})", layout.names, postgres, name, rows
            )
    with postgres.cursor() as cursor:
        forget = "delete from {} where (table_name, portfolio, month) is not distinct from (%s, %s, %s)"
        cursor.executemany(
            SQL(forget).format(marker), [cell for table in set(tables) - whole for cell in outdated[table]]
        )
        with cursor.copy(SQL("copy {} from stdin").format(marker)) as copy:
            for new in (cell for table in tables for cell in lacking[table]):
                copy.write_row((*new, wanted[new]))


def _fit_table(
    source: DuckDBPyConnection, table: tuple[str, str, str], postgres: psycopg.Connection, schema: str
) -> bool:
    """Give it the source's columns and comments. Return whether all of its rows must be loaded again."""
    name, columns = Identifier(schema, table[2]), described_columns(source, table)
    present, short = _columns(postgres, schema, table[2]), [_as_postgres_has_it(column) for column, *_ in columns]
    if clash := next((column for column in short if short.count(column) > 1), None):
        raise LgdError(
            f"Postgres cuts names at 63 bytes, so two columns of {table[2]} would both be {clash}. Rename one. "
            "Nothing was changed."
        )
    statements = [] if present else [SQL("create table {} ()").format(name)]
    statements.append(SQL("comment on table {} is {}").format(name, Literal(table_comment(source, table))))
    is_altered = False
    for whole_name, kind, comment in columns:
        column = _as_postgres_has_it(whole_name)
        wanted = _postgres_type(kind)
        if present.get(column) != wanted and (present.get(column), wanted) not in _HOLDS:
            is_altered = True
            change = "alter table {} alter {} type {} using null" if column in present else "alter table {} add {} {}"
            statements.append(SQL(change).format(name, Identifier(column), SQL(wanted)))
        statements.append(SQL("comment on column {}.{} is {}").format(name, Identifier(column), Literal(comment)))
    postgres.execute(SQL(";").join(statements))
    _allow_deletes(postgres, schema, table[2])
    return is_altered or not postgres.execute(SQL("select from {} limit 1").format(name)).rowcount


def _as_postgres_has_it(name: str) -> str:
    return name.encode()[:63].decode(errors="ignore")


def _copy_rows(
    source: DuckDBPyConnection,
    query: str,
    columns: list[str],
    postgres: psycopg.Connection,
    name: Identifier,
    rows: Path,
) -> None:
    source.execute(f"copy {query} to {literal(rows)} (format csv, header false, force_quote *)")
    listed = SQL(", ").join(map(Identifier, columns))
    with (
        postgres.cursor().copy(SQL("copy {} ({}) from stdin (format csv)").format(name, listed)) as copy,
        rows.open("rb") as file,
    ):
        while chunk := file.read(2**20):
            copy.write(chunk)
