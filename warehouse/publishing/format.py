"""The published warehouse's format version."""

from pathlib import Path

import duckdb

from warehouse.database.sql import literal
from warehouse.errors import LgdError

FORMAT_VERSION = 2


class DamagedError(LgdError):
    """The file is no readable warehouse, and no program is merely holding it."""


def open_published(database: Path) -> duckdb.DuckDBPyConnection:
    """A read-only connection to a warehouse whose format this release knows."""
    if not database.is_file():
        command = "preview" if database.parts[-4:-2] == (".lgd", "preview") else "build"
        raise LgdError(f"Nothing is published at {database} yet. Run `lgd {command}` first.")
    # Attaching to a new instance sees a replaced file; `duckdb.connect(path)` may reuse the old one.
    connection = duckdb.connect()
    try:
        connection.execute(f"attach {literal(database)} as lgd (read_only); use lgd")
        [(found,)] = connection.execute("select max(version) from meta.format").fetchall()
    except duckdb.Error as error:
        connection.close()
        cause = f"{database} cannot be opened as a published warehouse ({str(error).splitlines()[0]})."
        if any(word in str(error) for word in ("set lock", "Permission denied", "already open", "already attached")):
            raise LgdError(f"{cause} Close any program that has it open for writing.") from None
        raise DamagedError(f"{cause} If it is damaged, `lgd restore` makes it again, with its history.") from None
    if found > FORMAT_VERSION:
        connection.close()
        raise LgdError(
            f"{database} has format {found}, from a newer release; this one knows up to {FORMAT_VERSION}. "
            "Upgrade lgd-warehouse. The file was not touched."
        )
    return connection


def check_format(database: Path) -> None:
    if database.exists():
        open_published(database).close()
