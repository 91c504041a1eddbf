"""Values that parse but cannot be meant, told from the rest of their column and from the book's other tables."""

from collections import Counter
from collections.abc import Iterator
from datetime import date
from itertools import pairwise
from statistics import median
from typing import cast

from duckdb import DuckDBPyConnection

from warehouse.errors import shown
from warehouse.landing.books import Book
from warehouse.landing.macro import MacroLanding

# The dates whose latest is the as-of month.
_EVENT_DATES = (
    ("loan_months", "month"),
    ("cash_flows", "date"),
    ("defaults", "default_date"),
    ("defaults", "end_date"),
)
# Years with no row before a date. The first is noted, or refused if the date is round; the second is refused.
_SILENCE, _LONG_SILENCE = 5, 20
_MONTHS_OF_A_FULL_BOOK = 24
# Day zero of Excel, of SQL Server and COBOL, of SAS, and of Unix.
_ZERO_DATES = [date(year, 1, 1) for year in (1900, 1901, 1960, 1970)]
_ARREARS_ROWS_SAMPLED = 50_000


def implausible(connection: DuckDBPyConnection, book: Book, macro: MacroLanding) -> Iterator[str]:
    yield from _placeholder_dates(connection, book)
    yield from _maturities_of_another_epoch(connection, book)
    yield from _arrears_in_another_unit(connection, book)
    yield from _negative_kinds(connection, book)
    yield from _reference_rate_in_percent(connection, book, macro)


def _placeholder_dates(connection: DuckDBPyConnection, book: Book) -> Iterator[str]:
    as_of = book.config.as_of
    counts: dict[tuple[str, str], Counter[date]] = {}
    for table, column in (*_EVENT_DATES, ("loans", "origination_date")):
        if rows := book.rows(table):
            found = connection.execute(f"select {column}, count(*) from {rows} group by all").fetchall()
            counts[table, column] = Counter({month: count for month, count in found if month})
    events: Counter[date] = sum((counts[key] for key in _EVENT_DATES if key in counts), Counter())
    every_month = sorted({month for found in counts.values() for month in found})
    real = next((month for month in every_month if month not in _ZERO_DATES), date.min)
    too_early = {month for month in every_month if month in _ZERO_DATES and real.year - month.year >= _LONG_SILENCE}
    too_late = set()
    years, last_months = _last_silence(sorted(set(events) - too_early))
    if years >= _SILENCE and not as_of:
        is_round = any((month.year % 10, month.month) in ((9, 12), (0, 1), (0, 12)) for month in last_months)
        if years >= _LONG_SILENCE or (is_round and len(events) >= _MONTHS_OF_A_FULL_BOOK):
            too_late = set(last_months)
        else:
            table = next(
                table for (table, _), months in counts.items() if table != "loans" and last_months[-1] in months
            )
            book.pieces_of(table)[0].notes.append(
                f"The as-of month is {last_months[-1]:%Y-%m}, after {years:.0f} years with no row. If not, set `as_of`."
            )
    for (table, column), months in counts.items():
        if odd := sorted((too_early | (too_late if table != "loans" else set())) & set(months)):
            [(file, loan)] = connection.execute(
                f"select source_file, loan_id from {book.rows(table)} where {column} = ? order by all limit 1", odd[:1]
            ).fetchall()
            effect, setting = "before", ""
            if odd[0] in too_late:
                effect, setting = "after", " It would become the as-of month: if it is real, set `as_of`."
            mend = (
                f"map it to unknown in lgd.yml with `values: {{{column}: {{Their date: null}}}}`"
                if column in ("end_date", "origination_date")
                else f"leave such rows out in lgd.yml with `where: {{{column}: {{not: Their date}}}}`"
            )
            yield (
                f"{file}, column `{column}`, loan {shown(loan)}: {odd[0]:%Y-%m} is years {effect} the book's other "
                f"dates, on {sum(months[month] for month in odd):,} row(s), and looks like a placeholder. "
                f"Correct it, or {mend}.{setting}"
            )


def _last_silence(months: list[date]) -> tuple[float, list[date]]:
    """The first long gap that only a few months follow, in years, and those months."""
    gaps = [
        ((later - month).days / 365.25, months[before:])
        for before, (month, later) in enumerate(pairwise(months), 1)
        if len(months) - before <= max(3, before // 10)
    ]
    return next((gap for gap in gaps if gap[0] >= _LONG_SILENCE), max(gaps, default=(0, [])))


def _maturities_of_another_epoch(connection: DuckDBPyConnection, book: Book) -> Iterator[str]:
    """SAS's day numbers from 2030 on pass for Excel's from 1970 on."""
    if not (loans := book.rows("loans")):
        return
    [(file, middle)] = connection.execute(
        f"select min(source_file), quantile_disc(maturity_date, 0.5) from {loans}"
    ).fetchall()
    dated = [f"select min({column}) as month from {rows}" for t, column in _EVENT_DATES if (rows := book.rows(t))]
    if middle and dated:
        [(first,)] = connection.execute(f"select min(month) from ({' union all '.join(dated)})").fetchall()
        if first and first.year - middle.year >= 15 and middle not in _ZERO_DATES:
            yield (
                f"{file}, column `maturity_date`: half of the loans matured by {middle.year}, and the book starts in "
                f"{first.year}. If the dates are day numbers from SAS or Stata, set `date_epoch: sas` in lgd.yml; "
                "if their years have two digits, write all four."
            )


def _arrears_in_another_unit(connection: DuckDBPyConnection, book: Book) -> Iterator[str]:
    """While nothing is paid, days past due rise by 30 a month. A count of instalments rises by 1."""
    unit, rows = book.portfolio.units.get("days_past_due"), book.rows("loan_months")
    if not rows or unit == "days":
        return
    late = f"{rows} where days_past_due > 0"
    [(count, most, file)] = connection.execute(
        f"select count(*), max(days_past_due), min(source_file) from {late}"
    ).fetchall()
    if not count:
        return
    [(rises, by_one, by_900)] = connection.execute(
        f"""
        select count(*), count(*) filter (rise <= months), count(*) filter (rise >= 28 * 30 * months)
        from (
            select days_past_due - lag(days_past_due) over loan as rise,
                date_diff('month', lag(month) over loan, month) as months
            from {late} and hash(loan_id) % {1 + count // _ARREARS_ROWS_SAMPLED} = 0
            window loan as (partition by loan_id order by month)
        )
        where rise > 0 and months between 1 and 3
        """
    ).fetchall()
    place = f"{file}, column `days_past_due`"
    if unit == "months" and by_900 > rises / 2:
        yield f"{place}: it rises by about 30 a month, as days do. Take `days_past_due` out of `units` in lgd.yml."
    elif unit is None and by_one > 0.6 * rises and (most < 30 or rises >= 10):
        yield (
            f"{place}: it rises by 1 a month, up to {most}, as a count of missed instalments does. "
            "Set `units: {days_past_due: months}` in lgd.yml, or `days` if that is what it counts."
        )
    elif unit is None and most < 30:
        book.pieces_of("loan_months")[0].notes.append(
            "No `days_past_due` reaches 30. If it counts instalments, set `units: {days_past_due: months}`."
        )


def _negative_kinds(connection: DuckDBPyConnection, book: Book) -> Iterator[str]:
    """A ledger that signs its amounts, read as if all were reversals."""
    rows, setting = book.rows("cash_flows"), book.portfolio.negative_kinds
    if not rows:
        return
    found = connection.execute(
        f"""
        select kind, min(source_file) from {rows} where amount <> 0 and kind <> 'ignore' group by kind
        having avg((amount < 0)::integer) > 0.8 and (count(*) > 1 or kind = 'recovery') order by kind
        """
    ).fetchall()
    if kinds := [kind for kind, _ in found if setting is None or kind in setting]:
        remedy = (
            f"If that is how the ledger writes them, set `negative_kinds: [{', '.join(kinds)}]` in lgd.yml; "
            "if they are reversals, set `negative_kinds: []`."
            if setting is None
            else "Take that kind out of `negative_kinds` in lgd.yml."
        )
        yield f"{found[0][1]}, column `amount`: nearly every {' and '.join(kinds)} reads as negative. {remedy}"


def _reference_rate_in_percent(connection: DuckDBPyConnection, book: Book, macro: MacroLanding) -> Iterator[str]:
    """0.15 may be a rate of 15%, but not while the bank lends at 4%."""
    series, (table, column) = book.config.macro.get("reference_rate"), _EVENT_DATES[2 if book.rows("defaults") else 0]
    if not series or not series.file or macro.is_ratio("reference_rate") or series.unit or not book.rows(table):
        return
    [(contract, first, last)] = connection.execute(
        f"select avg(interest_rate), min({column}), max({column}) from {book.rows(table)} where interest_rate > 0"
    ).fetchall()
    values = [
        row["value"]
        for row in macro.rows["macro_observations"]
        if first and row["series"] == "reference_rate" and row["value"] is not None
        if first.year <= row["observed_on"].year <= last.year
    ]
    if values and median(values) > max(2 * contract, contract + 0.03):
        yield (
            f"lgd.yml, macro.reference_rate: as a fraction it is about {median(values):.0%}, while the loans of "
            f"{shown(book.name)} pay {contract:.1%}. Set `unit: percent`, or `unit: fraction` if that is right."
        )


def ledger_cut(connection: DuckDBPyConnection, book: Book) -> date | None:
    """The last snapshot's month, if loans are performing in it and the ledger has only run on into the next month."""
    panel, ledger = book.rows("loan_months"), book.rows("cash_flows")
    if book.config.as_of or not (panel and ledger) or book.portfolio.has("defaults"):
        return None
    [(month, is_next)] = connection.execute(
        f"select max(month), max(month) + interval 1 month = (select max(date) from {ledger} "
        f"where kind <> 'ignore') from {panel}"
    ).fetchall()
    performing = (
        "closure is null and balance > 0 and coalesce(days_past_due, 0) < 30 and not coalesce(is_default, false)"
    )
    if not (
        is_next and connection.execute(f"from {panel} where month = ? and {performing} limit 1", [month]).fetchall()
    ):
        return None
    book.pieces_of("cash_flows")[0].notes.append(
        f"Entries after the last snapshot, {month:%Y-%m}, wait for the next one."
    )
    return cast(date, month)
