"""Stream a query's rows from a database into a Parquet file, which is then read like any other.

The address may hold a password, so no message has any part of it.
"""

import os
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import Any

import pyarrow as pa
from pyarrow import parquet
from sqlalchemy import URL, Connection, NullPool, create_engine, make_url
from sqlalchemy.exc import DBAPIError, SQLAlchemyError

from warehouse.errors import LgdError, PassingError

_BATCH_ROWS = 20_000
_LASTING_CAUSES = {
    "password": "it refused the user or the password",
    "pg_hba": "it does not admit this user from this machine",
    "does not exist": "the database or the user does not exist",
    "invalid": "an option in the address is not valid",
}


def extract(sql: str, url_env: str, target: Path, place: str) -> None:
    url = _address(url_env, place)
    with _connected(url, url_env, place) as connection:
        options = {"stream_results": True, "no_parameters": True, "postgresql_readonly": True}
        try:
            result = connection.execution_options(**options).exec_driver_sql(sql)
            _write(list(result.keys()), result.partitions(_BATCH_ROWS), target)
        except SQLAlchemyError as error:
            if isinstance(error, DBAPIError) and error.connection_invalidated:
                raise PassingError(
                    f"{place}: the database in ${url_env} was lost during the query. Run again."
                ) from None
            reason = str(getattr(error, "orig", error)).strip().partition("\n")[0]
            for secret in filter(None, (url.password, url.host)):
                reason = reason.replace(secret, "***")
            raise LgdError(f"{place}.sql: the query failed ({reason}). Mend it, or the user's rights.") from None


def _write(names: list[str], batches: Iterable[Sequence[Sequence[Any]]], target: Path) -> None:
    """Batches wait on disk, as a column's type is known only at the end: it may start with nulls, or short decimals."""
    with tempfile.TemporaryDirectory(dir=target.parent) as folder:
        parts: list[Path] = []
        seen = [{pa.null()} for _ in names]
        for rows in batches:
            columns = [_array(values) for values in zip(*rows, strict=True)]
            for types, column in zip(seen, columns, strict=True):
                types.add(column.type)
            parts.append(Path(folder, str(len(parts))))
            parquet.write_table(pa.table(columns, list(map(str, range(len(names))))), parts[-1], use_dictionary=False)
        schema = pa.schema(zip(names, map(_common_type, seen), strict=True))
        with parquet.ParquetWriter(target, schema) as writer:
            for part in parts:
                with parquet.ParquetFile(part) as file:
                    writer.write_table(file.read().rename_columns(names).cast(schema, safe=False))
                part.unlink()


def _array(values: Sequence[Any]) -> pa.Array:
    """Numbers and dates keep their types, and all else is text.

    As text, a time keeps the offset that the database gave it, which Parquet would lose.
    """
    kinds = set(map(type, values)) - {type(None)}
    is_plain_time = kinds == {datetime} and not any(value and value.tzinfo for value in values)
    if is_plain_time or kinds in ({date}, {Decimal}) or kinds <= {int, float}:
        with suppress(pa.ArrowException, OverflowError, TypeError):
            return pa.array(values, from_pandas=True)
    return pa.array([None if value is None else str(value) for value in values], pa.string())


def _common_type(types: set[pa.DataType]) -> pa.DataType:
    """Text, if no type that DuckDB reads holds them all."""
    with suppress(pa.ArrowException):
        [common] = pa.unify_schemas([pa.schema([("", one)]) for one in types], promote_options="permissive").types
        if not pa.types.is_null(common) and not pa.types.is_decimal256(common):
            return common
    return pa.string()


def _address(url_env: str, place: str) -> URL:
    example = "such as postgresql://user:password@host/database, with %40 for any @ in the password"
    if not os.environ.get(url_env):
        raise LgdError(f"{place}.url_env: the variable {url_env} is not set. Set it to the address, {example}.")
    try:
        url = make_url(os.environ[url_env])
    except (SQLAlchemyError, ValueError):
        raise LgdError(f"{place}.url_env: ${url_env} is no address. Write one {example}.") from None
    if url.drivername in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg", query={"connect_timeout": "20", **url.query})
    return url


@contextmanager
def _connected(url: URL, url_env: str, place: str) -> Iterator[Connection]:
    try:
        connection = create_engine(url, poolclass=NullPool).connect()
    except DBAPIError as error:
        cause = next((cause for word, cause in _LASTING_CAUSES.items() if word in str(error.orig)), None)
        raise (LgdError if cause else PassingError)(
            f"{place}: no connection to the database in ${url_env}, as {cause or 'it could not be reached'}. "
            "Check that address, and the server."
        ) from None
    except (ImportError, SQLAlchemyError):
        raise LgdError(
            f"{place}.url_env: no driver is installed for the address in ${url_env}. "
            "Install SQLAlchemy's driver for that database. Postgres needs none."
        ) from None
    with connection:
        yield connection
