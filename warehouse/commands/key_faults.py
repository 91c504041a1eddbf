"""Rows that contradict one another, for `lgd check`: the build's own model `int_key_faults`, run on what has landed."""

from collections.abc import Iterator

import duckdb

from warehouse.config.schema import Config
from warehouse.core.shipped import seed_column
from warehouse.dbt.failures import run_or_explain
from warehouse.dbt.project import assemble_project
from warehouse.errors import shown
from warehouse.landing.books import Book
from warehouse.landing.land import write_landing_schema
from warehouse.landing.settings import portfolio_rows
from warehouse.workspace import Workspace

# A fault is no news if one of these columns could not be read, as it may only follow from that.
_FOLLOWS_FROM = {
    "loan_not_listed": ["loans.loan_id"],
    "flow_of_unknown_loan": ["loans.loan_id", "loan_months.loan_id", "defaults.loan_id"],
    "overlapping_default": ["defaults.end_date"],
    "end_without_outcome": ["defaults.end_date", "defaults.outcome"],
    "no_default_flags": ["loan_months.is_default"],
    "no_days_past_due": ["loan_months.days_past_due"],
    "no_obligors": ["loans.obligor_id"],
    "unknown_segment_by": ["loans.drivers"],
}
_FAULTS = """
    select fault, place, count(*), min(row(loan_id, month), 3) from work.int_key_faults
    where portfolio = ? and (loan_id is not null or place = 'lgd.yml')
        and not (fault in ('loan_not_listed', 'flow_of_unknown_loan') and list_contains(?::varchar[], loan_id))
    group by all order by all
"""


def key_faults(workspace: Workspace, config: Config, books: list[Book]) -> Iterator[tuple[str, str]]:
    """Each fault's subject and message. They are found aside, so that the last build stays as it is."""
    books = [book for book in books if book.pieces]
    if not books:
        return
    aside = Workspace(workspace.private / "check")
    aside.private.mkdir(parents=True, exist_ok=True)
    for stale in aside.private.glob("build.duckdb*"):
        stale.unlink()
    config = config.model_copy(update={"portfolios": {book.name: book.portfolio for book in books}, "databases": {}})
    pieces = [piece for book in books for _, piece in book.pieces]
    write_landing_schema(aside.build_database, pieces, portfolio_rows(config))
    run_or_explain(aside, assemble_project(aside, config, ["realised"]), ["build", "--select", "+int_key_faults"])

    messages = dict(zip(seed_column("messages", "check_name"), seed_column("messages", "message"), strict=True))
    with duckdb.connect(aside.build_database, read_only=True) as connection:
        for book in books:
            # A loan may be on a line that could not be split into cells.
            stray = [cell for _, piece in book.pieces for cell in piece.stray_cells]
            for fault, place, count, cases in connection.execute(_FAULTS, [book.name, stray]).fetchall():
                if all(book.is_whole(*column.split(".")) for column in _FOLLOWS_FROM.get(fault, ())):
                    first, *others = (
                        (f"loan {shown(loan)}" if loan else book.subject) + (f", {month:%Y-%m}" if month else "")
                        for loan, month in cases
                    )
                    more = f" There are {count:,} such cases; the next: {'; '.join(others)}." if others else ""
                    yield book.subject, f"{place}, {first}: {messages[fault]}{more}"
