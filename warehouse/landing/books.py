"""Land the files of one portfolio."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from duckdb import DuckDBPyConnection

from warehouse.config.portfolios import Portfolio
from warehouse.config.schema import Config
from warehouse.core.input_tables import INPUT_TABLES
from warehouse.core.names import plain_name
from warehouse.database.engine import in_pairs
from warehouse.database.sql import file_literal, literal
from warehouse.errors import LgdError, suggest
from warehouse.landing.agency import land_agency_file
from warehouse.landing.faults import Faults
from warehouse.landing.store import Landed, LandingStore, landed_rows
from warehouse.landing.tables import TableLanding
from warehouse.reading.files import find_files, unpack
from warehouse.workspace import Workspace

_TABLES_OF_LOANS = [f"tables_{table}" for table in ("loan_months", "defaults", "cash_flows", "own_estimates")]


@dataclass
class Book:
    """A portfolio's landed files, each with its source's hash. `unread` names the inputs of which some did not land."""

    name: str
    config: Config
    pieces: list[tuple[str, Landed]] = field(default_factory=list)
    unread: set[str] = field(default_factory=set)

    @property
    def portfolio(self) -> Portfolio:
        return self.config.portfolios[self.name]

    @property
    def subject(self) -> str:
        return f"portfolios.{self.name}"

    def pieces_of(self, table: str) -> list[Landed]:
        return [piece for _, piece in self.pieces if piece.table == f"tables_{table}"]

    def rows(self, table: str) -> str | None:
        """SQL for the landed rows of an input table, if it has any."""
        pieces = [piece for piece in self.pieces_of(table) if piece.row_count]
        return f"({landed_rows(pieces)})" if pieces else None

    def is_whole(self, table: str, *columns: str) -> bool:
        """Whether every file of the table landed, with no fault in these columns."""
        return table not in self.unread and not any(set(columns) & set(p.bad_columns) for p in self.pieces_of(table))

    def file_rows(self) -> Iterator[dict[str, Any]]:
        for sha256, piece in self.pieces:
            as_text = {key: " ".join(getattr(piece, key)) or None for key in ("notes", "warnings")}
            as_text["parquet"] = str(piece.parquet)
            yield vars(piece) | as_text | {"portfolio": self.name, "input": piece.table, "sha256": sha256}


@dataclass(frozen=True)
class BookLanding:
    connection: DuckDBPyConnection
    workspace: Workspace
    store: LandingStore
    faults: Faults
    is_for_spark: bool

    def land(self, name: str, config: Config) -> Book:
        book = Book(name, config)
        for key in filter(partial(getattr, book.portfolio), ("files", *INPUT_TABLES)):
            self._land_input(book, key)
        self.faults.add(book.subject, _unmatched_keys(book))
        if book.portfolio.loans and book.portfolio.loans.where and not book.unread:
            self._leave_out_unpicked(book)
        return book

    def _leave_out_unpicked(self, book: Book) -> None:
        """A loan that `where` leaves out of `loans` takes its other rows with it. An unknown id is still a fault."""
        picked = book.rows("loans")
        others = [(place, piece) for place, (_, piece) in enumerate(book.pieces) if piece.table in _TABLES_OF_LOANS]
        strays = [
            (place, piece)
            for place, piece in others
            if self.connection.execute(
                f"from ({landed_rows([piece])}) anti join {picked} using (loan_id) where loan_id is not null limit 1"
            ).fetchall()
        ]
        if not (strays and book.portfolio.loans):
            return
        unpicked = book.portfolio.model_copy(update={"loans": book.portfolio.loans.model_copy(update={"where": {}})})
        whole = Book(book.name, book.config.model_copy(update={"portfolios": {book.name: unpicked}}))
        replace(self, faults=Faults(stops_at_first=False))._land_input(whole, "loans")
        left_out = f"(select loan_id from {whole.rows('loans') or picked} except select loan_id from {picked})"
        for place, piece in strays:

            def write(folder: Path, piece: Landed = piece) -> list[Landed]:
                rows = (
                    f"from read_parquet({file_literal(piece.parquet)}, hive_partitioning = false) anti "
                    f"join {left_out} using (loan_id)"
                )
                [(kept,)] = self.connection.execute(f"copy ({rows}) to {literal(folder / '0.parquet')}").fetchall()
                note = f"{piece.row_count - kept:,} rows belong to loans that `where` leaves out."
                return [replace(piece, parquet=folder / "0.parquet", row_count=kept, notes=[*piece.notes, note])]

            listed = [sha256 + str(own.parquet) for sha256, own in book.pieces if own.table == "tables_loans"]
            book.pieces[place] = (
                book.pieces[place][0],
                self.store.land(piece.parquet, [str(piece.parquet), *listed], write)[0],
            )

    def _land_input(self, book: Book, key: str) -> None:
        portfolio, subject = book.portfolio, f"{book.subject}.{key}"
        # Adding a file to a list, or changing most settings, leaves the other files' landings valid.
        recipe = [
            portfolio.model_dump_json(exclude={"settings": True, "files": True} | {t: {"file"} for t in INPUT_TABLES})
        ]
        read: Callable[..., list[Landed]]
        if key == "files":
            patterns, options = portfolio.files or [], portfolio.over(portfolio)
            read = partial(land_agency_file, book.name, portfolio)
        else:
            patterns, options = getattr(portfolio, key).file, getattr(portfolio, key).over(portfolio)
            read = landing = TableLanding(
                book.name, portfolio, book.config.settings_of(book.name), key, self.is_for_spark
            )
            recipe += landing.recipe
        scratch = self.workspace.scratch

        def land_file(cursor: DuckDBPyConnection, found: tuple[str, Path]) -> list[Landed]:
            def write(folder: Path) -> list[Landed]:
                files = enumerate(unpack(*found, scratch, options.member, options.encoding))
                return [piece for n, file in files for piece in read(cursor, file, scratch, folder / f"{n}.parquet")]

            with self.faults.caught(subject):
                written = self.store.land(found[1], [book.name, key, found[0], *recipe], write)
                self.faults.add(subject, (fault for piece in written for fault in piece.faults))
                return written
            book.unread.add(key)
            return []

        paths: dict[Path, str] = {}
        for pattern in patterns:
            with self.faults.caught(subject):
                paths |= {
                    p: n for n, p in find_files(self.workspace.inputs, [pattern], subject).items() if p not in paths
                }
                continue
            book.unread.add(key)
        if key != "files" and getattr(portfolio, key).sql:
            paths = self._extracted(book, key)
        files = [(name, path) for path, name in paths.items()]
        first_with_content: dict[str, str] = {}
        for (name, path), written in zip(files, in_pairs(self.connection, land_file, files), strict=True):
            if not written:
                continue
            sha256 = self.store.sha256(path)
            content = self._digest(written) if key == "cash_flows" and len(files) > 1 else sha256
            twin = first_with_content.setdefault(content, name)
            if twin != name and any(piece.row_count for piece in written):
                self.faults.add(
                    subject, [f"{name} is a copy of {twin}, so its rows would count twice. Remove one of them."]
                )
            else:
                book.pieces += [(sha256, piece) for piece in written]
        if key not in book.unread:
            with self.faults.caught(subject):
                _check_has_rows(book, key)

    def _digest(self, pieces: list[Landed]) -> str:
        """Of the rows as they were read, so that a ledger which is sent again is known however it was saved.

        The other tables have keys, which show any row that comes twice.
        """
        query = f"select count(*), sum(hash(loan_id, date, kind, amount)) from ({landed_rows(pieces)})"
        return str(self.connection.execute(query).fetchall())

    def _extracted(self, book: Book, key: str) -> dict[Path, str]:
        """The query's rows as a file, and what to call it."""
        from warehouse.reading.databases import extract  # SQLAlchemy is slow to import.

        subject, source = f"{book.subject}.{key}", getattr(book.portfolio, key)
        path = self.workspace.scratch / "extract.parquet"
        with self.faults.caught(subject):
            extract(source.sql, source.url_env, path, f"lgd.yml, {subject}")
            return {path: f"the query of {subject}"}
        book.unread.add(key)
        return {}


def _check_has_rows(book: Book, key: str) -> None:
    place = f"lgd.yml, {book.subject}.{key}"
    if key == "files":
        if not any(piece.table.endswith("performance") for _, piece in book.pieces):
            raise LgdError(f"{place}: no file has monthly performance rows. Add that file.")
    elif getattr(book.portfolio, key).where and not book.rows(key):
        book.unread.add(key)
        raise LgdError(f"{place}.where: no row matches it. Give the values as the file spells them.")


def _unmatched_keys(book: Book) -> Iterator[str]:
    """A key of `values` or `units` that names no column would do nothing, in silence."""
    known = {column.name for columns in INPUT_TABLES.values() for column in columns}
    known |= {heading for _, piece in book.pieces for heading in piece.headings}
    for section in () if book.unread else ("values", "units"):
        for key in getattr(book.portfolio, section):
            if plain_name(key) not in known:
                yield f"lgd.yml, {book.subject}: unknown key `{key}` in `{section}`. {suggest(key, sorted(known))}"
