"""Rows that contradict one another, for `lgd check`.

A build finds these in `int_key_faults`, after dbt has started and only in files without other faults. This finds
the same in what could be landed, under the same messages.
"""

from collections.abc import Iterator
from datetime import date

from duckdb import DuckDBPyConnection

from warehouse.core.shipped import seed_column
from warehouse.database.sql import literal
from warehouse.errors import shown
from warehouse.landing.books import Book

_DATES = {"loan_months": "month", "defaults": "default_date", "cash_flows": "date"}


def contradictions(connection: DuckDBPyConnection, book: Book) -> Iterator[str]:
    messages = dict(zip(seed_column("messages", "check_name"), seed_column("messages", "message"), strict=True))
    for query in _queries(book):
        found = connection.execute(
            f"""
            select fault, file, count(*), min(row(loan_id, month), 3)
            from ({query}) as faults(fault, file, loan_id, month)
            where fault is not null and loan_id is not null group by all order by all
            """
        ).fetchall()
        for fault, file, count, cases in found:
            first, *others = (f"loan {shown(loan)}" + (f", {month:%Y-%m}" if month else "") for loan, month in cases)
            more = f" There are {count:,} such cases; the next: {'; '.join(others)}." if others else ""
            yield f"{file}, {first}: {messages[fault]}{more}"
    for fault in _settings_without_their_column(connection, book):
        yield f"lgd.yml, {book.subject}: {messages[fault]}"


def _known_rows(book: Book, table: str) -> str | None:
    rows, as_of = book.rows(table), literal(book.config.as_of or date.max)
    return rows and (f"(from {rows} where {_DATES[table]} <= {as_of})" if table in _DATES else rows)


def _queries(book: Book) -> Iterator[str]:
    """Each gives the fault, the file, the loan and the month."""
    loans, months, defaults, flows = (_known_rows(book, table) for table in ("loans", *_DATES))
    no_month = "null::date"
    files = "concat_ws(' and ', min(source_file), nullif(max(source_file), min(source_file)))"
    if months:
        yield f"select 'repeated_month', {files}, loan_id, month from {months} group by all having count(*) > 1"
    if loans:
        yield f"select 'repeated_loan', {files}, loan_id, {no_month} from {loans} group by all having count(*) > 1"
    if loans and book.is_whole("loans", "loan_id"):
        for rows in filter(None, (months, defaults)):
            unknown = _unknown(book, rows, "loans")
            yield f"select distinct 'loan_not_listed', source_file, loan_id, {no_month} from {unknown}"
    tables = ("loans", "loan_months", "defaults")
    if flows and all(book.is_whole(table, "loan_id") for table in tables):
        unknown = _unknown(book, flows, *tables)
        yield f"select 'flow_of_unknown_loan', source_file, loan_id, min(date) from {unknown} group by all"
    if defaults:
        has_ends = book.is_whole("defaults", "end_date")
        yield f"""
            select case
                when lag(default_date) over loan = default_date then 'repeated_default'
                when {has_ends} and row_number() over loan > 1
                    and coalesce(lag(end_date) over loan > default_date, true) then 'overlapping_default'
                when end_date < default_date then 'ends_before_default'
                when {has_ends and book.is_whole("defaults", "outcome")}
                    and (end_date is null) <> (coalesce(outcome, 'open') = 'open') then 'end_without_outcome'
            end, source_file, loan_id, default_date
            from {defaults} window loan as (partition by loan_id order by default_date)
        """


def _unknown(book: Book, rows: str, *tables: str) -> str:
    """Those rows whose loan is in none of the tables, nor on a line of theirs that could not be split."""
    stray = [cell for table in tables for piece in book.pieces_of(table) for cell in piece.stray_cells]
    known = [f"select unnest([{', '.join(map(literal, stray))}]::varchar[]) as loan_id"]
    known += [f"select loan_id from {book.rows(table)}" for table in tables if book.rows(table)]
    return f"{rows} as given anti join ({' union all '.join(known)}) as known using (loan_id)"


def _settings_without_their_column(connection: DuckDBPyConnection, book: Book) -> Iterator[str]:
    settings, portfolio = book.config.settings_of(book.name), book.portfolio
    basis = None if portfolio.has("defaults") else settings.default_by
    for fault, is_needed, table, column, value in (
        ("no_default_flags", basis == "flag", "loan_months", "is_default", None),
        ("no_days_past_due", basis == "days", "loan_months", "days_past_due", None),
        ("no_obligors", settings.default_level == "obligor", "loans", "obligor_id", None),
        (
            "unknown_segment_by",
            portfolio.segment_by is not None,
            "loans",
            "drivers",
            f"drivers[{literal(portfolio.segment_by)}]",
        ),
    ):
        if is_needed and portfolio.format == "tables" and book.is_whole(table, column):
            rows = book.rows(table)
            if not rows or connection.execute(f"select count({value or column}) from {rows}").fetchall() == [(0,)]:
                yield fault
