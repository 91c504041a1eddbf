"""The published warehouse's format version."""

from pathlib import Path

import duckdb

from warehouse.database.sql import literal
from warehouse.errors import LgdError

FORMAT_VERSION = 1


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
        raise LgdError(
            f"{database} cannot be opened as a published warehouse ({str(error).splitlines()[0]}). "
            "Close any program that has it open for writing. If it is damaged, move it away and build again."
        ) from None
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
