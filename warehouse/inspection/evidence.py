"""Tests of a guess against the rows. Each gives the reason why the guess cannot be right, or None."""

from collections.abc import Mapping

import pandas as pd

from warehouse.inspection.samples import Column, Sample
from warehouse.inspection.vocabulary import code_meaning, column_likeness, mentions

Columns = Mapping[str, Column]

# The columns that tell a table's rows apart.
KEYS = {
    "loans": ("loan_id",),
    "loan_months": ("loan_id", "month"),
    "defaults": ("loan_id", "default_date"),
    "control_totals": ("month", "entity", "segment"),
}
# Real files have faults, which `lgd check` names. A guess need only hold on this share of the rows.
_NEARLY_ALL = 0.9
_MANY_ROWS_OF_A_LOAN, _MOST_ROWS_OF_A_LOAN = 10, 1000
_EARLIER_DATE = {"end_date": "default_date", "maturity_date": "origination_date"}
_CLOSURES = ("repaid", "liquidated", "removed", "sold", "cured")


def key_objection(sample: Sample, table: str, columns: Columns) -> str | None:
    key = [columns[name] for name in KEYS.get(table, ()) if name in columns]
    if not key:
        return None
    rows = pd.concat([sample.texts(column) for column in key], axis=1).dropna()
    different = len(rows.drop_duplicates())
    if different >= _NEARLY_ALL * len(rows):
        return None
    headings = " with ".join(column.heading for column in key)
    return f"{headings} has {different:,} different value(s) in {len(rows):,} rows, and must tell them apart"


def objection(sample: Sample, name: str, columns: Columns) -> str | None:
    """Why their column cannot be ours of that name, beside the others that are matched."""
    test = _TESTS.get(name)
    return test(sample, name, columns) if test and columns[name].values else None


def steps_like_a_panel(sample: Sample, columns: Columns) -> bool:
    """Whether each loan has a row in every period, as a ledger seldom has."""
    if not {"loan_id", "month"} <= set(columns):
        return False
    steps = _change(sample, columns, sample.months(columns["month"]))
    return len(steps) > 2 and steps.mode().iloc[0] > 0 and _holds(steps == steps.mode().iloc[0])


def share_ids(own: tuple[Sample, Column], other: tuple[Sample, Column], must_cover: bool) -> bool:
    """Whether most ids of one table are in the other. With `must_cover`, it is the other's that must be in `own`."""
    first, second = (set(sample.texts(column).dropna()) for sample, column in (own, other))
    return len(first & second) > (len(second) if must_cover else min(len(first), len(second))) / 2


def _holds(by_row: "pd.Series[bool]") -> bool:
    return by_row.empty or by_row.mean() >= _NEARLY_ALL


def _change(sample: Sample, columns: Columns, values: "pd.Series[float]") -> "pd.Series[float]":
    """Since the loan's row before, where it has one."""
    if not {"loan_id", "month"} <= set(columns):
        return values.iloc[:0]
    in_order = sample.months(columns["month"]).sort_values(kind="stable").index
    return values[in_order].groupby(sample.texts(columns["loan_id"])[in_order]).diff().dropna()


def _tells_loans_apart(sample: Sample, name: str, columns: Columns) -> str | None:
    theirs = columns[name]
    if theirs.filled > _MOST_ROWS_OF_A_LOAN * theirs.distinct:
        return f"it has {theirs.distinct:,} different value(s) in {theirs.filled:,} rows"
    return "it counts loans" if theirs.is_whole and column_likeness(theirs.heading, "loans") > 0.8 else None


def _is_filled(sample: Sample, name: str, columns: Columns) -> str | None:
    """A tape has an exposure only beside a date of default."""
    values = sample.numbers(columns[name])
    if name == "ead" and "default_date" in columns:
        values = values[sample.texts(columns["default_date"]).notna()]
    known = values.dropna()
    if len(known) < len(values) / 3:
        return f"it has a number in only {len(known):,} of {len(values):,} rows"
    return "it is always zero" if len(known) > 2 and not known.any() else None


def _varies(sample: Sample, name: str, columns: Columns) -> str | None:
    """A file may hold one month's rows, but then no other date moves from row to row of a loan."""
    if columns[name].filled < sample.size / 2:
        return f"it has a date in only {columns[name].filled:,} of {sample.size:,} rows"
    if "loan_id" not in columns:
        return None
    loans = sample.texts(columns["loan_id"])

    def moves(column: Column) -> bool:
        by_loan = sample.texts(column).groupby(loans)
        return not _holds(by_loan.nunique()[by_loan.size() > 1] <= 1)

    if moves(columns[name]):
        return None
    if sample.size > _MANY_ROWS_OF_A_LOAN * columns["loan_id"].distinct:
        return "it is the same on all of a loan's rows"
    other = next((column for column in sample.columns if column.is_spelled_date and moves(column)), None)
    return f"it is the same on all of a loan's rows, while {other.heading} moves" if other else None


def _dates_defaults(sample: Sample, name: str, columns: Columns) -> str | None:
    theirs = columns[name]
    is_stamp = theirs.distinct == 1 and theirs.filled > 2 and not mentions(theirs.heading, "DEFAULT")
    return "it is the same on every row" if is_stamp else None


def _follows(sample: Sample, name: str, columns: Columns) -> str | None:
    if not (earlier := columns.get(_EARLIER_DATE[name])):
        return None
    gaps = (sample.months(columns[name]) - sample.months(earlier)).dropna()
    return None if _holds(gaps >= 0) else f"it is often before {earlier.heading}"


def _counts_delay(sample: Sample, name: str, columns: Columns) -> str | None:
    days = sample.numbers(columns[name])
    if mentions(columns[name].heading, "AMOUNT", "BALANCE"):
        return "it is an amount"
    changes = _change(sample, columns, days)
    if len(changes) > 2 and days.min() > 0 and not changes.any():
        return "it is never zero, and never moves"
    if len(rises := changes[changes > 0]) > 2:
        # A count may come in buckets of three months.
        longest = 31 * _change(sample, columns, sample.months(columns["month"])).reindex(rises.index) + 92
        return None if _holds(rises <= longest) else "it rises faster than time passes"
    return None


def _is_zero_when_current(sample: Sample, name: str, columns: Columns) -> str | None:
    is_owed = sample.numbers(columns[name]).fillna(0) > 0
    status = columns.get("days_past_due")
    if status is None:
        return "it is above zero on nearly every row, as an instalment is" if _holds(is_owed) else None
    days = sample.numbers(status)
    # Arrears below the threshold of materiality may stand beside no days.
    if is_owed[days == 0].mean() > 0.5:
        return f"it is above zero where {status.heading} is zero, as an instalment is"
    return f"it is zero where {status.heading} is not" if is_owed[days > 0].mean() < 0.5 else None


def _ends_a_loan(sample: Sample, name: str, columns: Columns) -> str | None:
    theirs = columns[name]
    if "loan_id" not in columns or any(code_meaning(value, _CLOSURES) for value in theirs.values):
        return None
    loans = sample.texts(columns["loan_id"])[sample.texts(theirs).notna()]
    is_everywhere = theirs.filled > _NEARLY_ALL * sample.size and loans.duplicated().mean() > 0.5
    return "it is on every row of a loan, and none of its codes is known" if is_everywhere else None


def _tells_flows_apart(sample: Sample, name: str, columns: Columns) -> str | None:
    theirs = columns[name]
    if "loan_id" not in columns or any(code_meaning(value, ("recovery", "cost")) for value in theirs.values):
        return None
    loans = sample.texts(columns["loan_id"])
    is_fixed = sample.texts(theirs).groupby(loans).nunique().max() == 1 and loans.duplicated().mean() > 0.5
    return "it never changes within a loan" if is_fixed and theirs.distinct > 1 else None


def _is_a_stage(sample: Sample, name: str, columns: Columns) -> str | None:
    theirs = columns[name]
    is_other = theirs.is_numeric and not set(theirs.numbers) <= {1, 2, 3}
    return "it has other numbers than 1, 2 and 3" if is_other else None


def _is_a_currency(sample: Sample, name: str, columns: Columns) -> str | None:
    return "it holds amounts" if columns[name].is_numeric and columns[name].distinct > 30 else None


_TESTS = {
    "loan_id": _tells_loans_apart,
    **dict.fromkeys(("balance", "amount", "ead"), _is_filled),
    **dict.fromkeys(("month", "date"), _varies),
    **dict.fromkeys(_EARLIER_DATE, _follows),
    "default_date": _dates_defaults,
    "days_past_due": _counts_delay,
    "past_due_amount": _is_zero_when_current,
    "closure": _ends_a_loan,
    "kind": _tells_flows_apart,
    "reported_stage": _is_a_stage,
    "currency": _is_a_currency,
}
