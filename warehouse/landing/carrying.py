"""Series that are listed by their dates of change, as policy rates are."""

from calendar import monthrange
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date, timedelta

from duckdb import DuckDBPyConnection

from warehouse.landing.books import Book
from warehouse.landing.store import landed_rows
from warehouse.reading.series import Observation

# The landed tables' columns whose latest date is a book's last month.
_EVENT_DATES = {
    "tables_loan_months": "month",
    "tables_cash_flows": "date",
    "tables_defaults": "greatest(default_date, end_date)",
    "freddie_performance": "period",
    "fannie_performance": "period",
}


def has_many_gaps(observations: list[Observation], span: int) -> bool:
    """Whether a quarter of its periods have no row, and at least two."""
    periods = {(12 * found.day.year + found.day.month) // max(span, 1) for found in observations}
    missing = max(periods) - min(periods) + 1 - len(periods)
    return missing >= max(2, len(periods) / 3)


def last_months(connection: DuckDBPyConnection, books: Iterable[Book]) -> Iterator[date]:
    """The last month of each landed file that has any."""
    for piece in (piece for book in books for _, piece in book.pieces if piece.table in _EVENT_DATES):
        [(last,)] = connection.execute(
            f"select max({_EVENT_DATES[piece.table]}) from ({landed_rows([piece])})"
        ).fetchall()
        if last:
            yield last


def day_by_day(changes: list[Observation], last_month: date) -> Iterator[Observation]:
    """The value in force on each day, from the first change to the end of `last_month` or of the last change's."""
    known = [found for found in changes if found.value is not None]
    # Dates that are all month ends name their months, and are not days of change.
    name_months = len(known) > 2 and all(found.day == _month_end(found.day) for found in known)
    starts = {found.day.replace(day=1) if name_months else found.day: found for found in known}
    if not starts:
        return
    # A last value that is a quarter's or a year's holds through that period.
    latest = max(starts)
    own_end = latest.replace(month=latest.month + (starts[latest].period_months or 1) - 1)
    day, last_day = min(starts), _month_end(max(last_month, own_end))
    in_force = starts[day]
    while day <= last_day:
        in_force = starts.get(day, in_force)
        yield replace(in_force, day=day)
        day += timedelta(1)


def _month_end(day: date) -> date:
    return day.replace(day=monthrange(day.year, day.month)[1])
