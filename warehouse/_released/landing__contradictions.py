from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from duckdb import DuckDBPyConnection

from warehouse.commands.key_faults import key_faults
from warehouse.landing.books import Book
from warehouse.workspace import Workspace

__all__ = ["contradictions"]


def contradictions(connection: DuckDBPyConnection, book: Book) -> Iterator[str]:
    with TemporaryDirectory() as folder:
        yield from (message for _, message in key_faults(Workspace(Path(folder)), book.config, [book]))
