"""Stream a query's rows from a database into a CSV file, which is then read like any other.

The address may hold a password, so no message has any part of it.
"""

import csv
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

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
    with _connected(url, url_env, place) as connection, target.open("w", encoding="utf-8", newline="") as file:
        options = {"stream_results": True, "no_parameters": True, "postgresql_readonly": True}
        try:
            result = connection.execution_options(**options).exec_driver_sql(sql)
            writer = csv.writer(file)
            writer.writerow(result.keys())
            while rows := result.fetchmany(_BATCH_ROWS):
                writer.writerows(rows)
        except SQLAlchemyError as error:
            if isinstance(error, DBAPIError) and error.connection_invalidated:
                raise PassingError(
                    f"{place}: the database in ${url_env} was lost during the query. Run again."
                ) from None
            reason = str(getattr(error, "orig", error)).strip().partition("\n")[0]
            for secret in filter(None, (url.password, url.host)):
                reason = reason.replace(secret, "***")
            raise LgdError(f"{place}.sql: the query failed ({reason}). Mend it, or the user's rights.") from None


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
