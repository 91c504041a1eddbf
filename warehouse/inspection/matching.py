"""Which input table a sample is, and which of its columns is which of ours."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product
from pathlib import PurePath
from statistics import median

from warehouse.core.input_tables import INPUT_TABLES, InputColumn
from warehouse.inspection.evidence import KEYS, key_objection, objection, steps_like_a_panel
from warehouse.inspection.samples import Column, Sample
from warehouse.inspection.vocabulary import code_meaning, column_likeness, hints_at, mentions
from warehouse.reading.periods import period_heading

_FEW_CODES = 30
# An optional column is taken only if nearly all of its heading is understood: `original_ltv` is not `current_ltv`.
_UNDERSTOOD = 0.6
_LEAST_LIKENESS = {True: 0.2, False: _UNDERSTOOD}
_BY_CONTENT = 0.1
_MOST_KEYS_TRIED = 4
_MOST_DEFAULTS = 5
# The tables that tell what became of each loan. Any other is short, and must be known by nearly all of its headings.
BOOK_TABLES = ("loans", "loan_months", "defaults", "cash_flows")
_BOOK_COLUMNS = ("loan_id", "days_past_due", "default_date", "origination_date")
# No table of macro series has these beside all else that an input table needs.
_TELLING_COLUMNS = ("days_past_due", "is_default", "default_date", "ead", "pd", "lgd")

# How well a heading fits, our column, and theirs.
Pair = tuple[float, InputColumn, Column]


@dataclass(frozen=True)
class Match:
    """`likeness` is each matched column's, by our name. `rejected` has the headings that the rows spoke against."""

    table: str
    sample: Sample
    columns: dict[str, Column]
    likeness: dict[str, float]
    rejected: list[tuple[str, Column, str]] = field(default_factory=list)

    @property
    def missing(self) -> list[str]:
        return [
            column.name
            for column in INPUT_TABLES[self.table]
            if column.is_due(self.columns) and column.name not in self.columns
        ]

    def is_by_content(self, name: str) -> bool:
        return self.likeness.get(name, 0) <= _BY_CONTENT

    @cached_property
    def doubt(self) -> str | None:
        """Why the rows cannot be this table's, whatever the headings say."""
        if self.table == "loans" and sum(bool(period_heading(c.heading)) for c in self.sample.columns) > 1:
            return "it has a column for each period"
        loans = self.columns["loan_id"].distinct if "loan_id" in self.columns else 0
        if self.table == "defaults" and 0 < _MOST_DEFAULTS * loans < self.sample.size:
            return "it has many rows for each loan"
        is_keyed = not set(self.missing) & set(KEYS.get(self.table, ()))
        return key_objection(self.sample, self.table, self.columns) if is_keyed else None

    @property
    def names_loans(self) -> bool:
        """Whether the heading of its ids says that they are loans'. Numbers under `Credit` may be amounts."""
        if self.likeness.get("loan_id", 0) < _UNDERSTOOD:
            return False
        ids = self.columns["loan_id"]
        return mentions(ids.heading, "LOAN ID" if ids.is_numeric else "LOAN")

    @property
    def ids(self) -> tuple[Sample, Column]:
        return self.sample, self.columns["loan_id"]

    @property
    def is_named(self) -> bool:
        """Whether its headings or its codes make it this table, and its rows bear that out."""
        if self.doubt:
            return False
        if self.table == "loans":
            # Any list has an id and little else is needed, so only another table can vouch for a short one.
            return self.sample.row_count > self.sample.size and not self.missing
        found = [self.likeness[c.name] for c in INPUT_TABLES[self.table] if c.is_required and c.name in self.columns]
        if self.likeness.get("loan_id", 0) >= _UNDERSTOOD and min(found, default=1) > _BY_CONTENT:
            # These two may well come in another form, as signs or as a status.
            return set(self.missing) <= {"kind", "days_past_due"}
        codes = [c for c in INPUT_TABLES[self.table] if c.codes and c.name in self.columns]
        return not self.missing and (
            any(_has_our_codes(self.columns[ours.name], ours) for ours in codes)
            or any(self.likeness.get(name, 0) >= _UNDERSTOOD for name in _TELLING_COLUMNS)
        )

    @property
    def has_one_row_a_loan(self) -> bool:
        return "loan_id" in self.columns and self.columns["loan_id"].distinct >= 0.98 * self.sample.size

    @cached_property
    def score(self) -> float:
        required = [column.name for column in INPUT_TABLES[self.table] if column.is_required]
        total = sum(min(found, 1) * (1 if name in required else 0.5) for name, found in self.likeness.items())
        total += 0.5 * hints_at(PurePath(self.sample.table.name).name, self.table) - 1.2 * len(self.missing)
        if self.table not in BOOK_TABLES:
            return total + 1.5 if self._is_all_understood else -10
        if self.table == "loans":
            total += 0.3 if self.has_one_row_a_loan else -2
        elif self.doubt:
            total -= 2 if self.table == "defaults" and not self.tells_of_default else 1
        if self.table == "defaults" and not self.tells_of_default:
            total -= 1
        if self.table == "cash_flows" and "kind" in self.columns:
            total += 1 if _has_our_codes(self.columns["kind"], _ours("cash_flows", "kind")) else -0.3
        if self.table == "loan_months" and self.likeness.get("balance", 0) > _BY_CONTENT:
            total += steps_like_a_panel(self.sample, self.columns)
        return total

    @property
    def tells_of_default(self) -> bool:
        """Any tape has an id, a date and a balance."""
        names = [PurePath(self.sample.table.name).name, *(column.heading for column in self.columns.values())]
        return "outcome" in self.columns or any(mentions(name, "DEFAULT", "EXPOSURE") for name in names)

    @property
    def _is_all_understood(self) -> bool:
        """A tape may have a `pd` among its drivers, and is `loans` still."""
        others = [column for column in self.sample.columns if column not in self.columns.values()]
        is_book = any(column_likeness(c.heading, name) >= _UNDERSTOOD for c in others for name in _BOOK_COLUMNS)
        figures = {name for name in self.columns if _ours(self.table, name).data_type == "double"}
        # An exposure beside other columns is as likely a panel's or a register's.
        has_figures = bool(figures) and not (figures == {"ead"} and others)
        return has_figures and len(others) <= len(self.columns) / 2 and not (self.missing or self.doubt or is_book)

    def could_be(self, ours: InputColumn) -> list[Column]:
        """The columns not taken whose contents would fit, those that say `status` first."""
        rejected = [theirs for name, theirs, _ in self.rejected if name == ours.name]
        free = [c for c in self.sample.columns if c not in [*self.columns.values(), *rejected] and c.distinct > 1]
        fitting = [theirs for theirs in free if _could_hold(theirs, ours, self.sample)]
        if ours.kind != "days":
            return fitting
        statuses = [c for c in free if mentions(c.heading, "STATUS", "LATE") and c.distinct <= _FEW_CODES]
        return statuses or [theirs for theirs in fitting if 0 in theirs.numbers]


def best_match(sample: Sample) -> Match:
    return max((match(sample, table) for table in INPUT_TABLES), key=lambda found: found.score)


def match(sample: Sample, table: str) -> Match:
    """The likeliest columns that the rows do not speak against. A heading that is our own name is always read."""
    pairs = [
        (likeness, ours, theirs)
        for ours in INPUT_TABLES[table]
        for theirs in sample.columns
        if (likeness := column_likeness(theirs.heading, ours.name)) > 1
        or (
            likeness >= (_LEAST_LIKENESS[ours.is_required] if table in BOOK_TABLES else _UNDERSTOOD)
            and _may_name(theirs.heading, ours, table)
            and _could_hold(theirs, ours, sample)
        )
    ]
    pairs = _with_working_key(sample, table, sorted(pairs, key=lambda pair: -pair[0]))
    found = _assigned(Match(table, sample, {}, {}), pairs)
    while rejection := next(
        (
            (name, theirs, reason)
            for name, theirs in found.columns.items()
            if found.likeness[name] <= 1 and (reason := objection(sample, name, found.columns))
        ),
        None,
    ):
        found = _assigned(replace(found, rejected=[*found.rejected, rejection]), pairs)
    return found


def _may_name(heading: str, ours: InputColumn, table: str) -> bool:
    """Outside `loans`, a date or an amount of the loan's making or maturity is none of ours, unless it is that."""
    ideas = ("ORIGIN",) if ours.name == "maturity_date" else ("ORIGIN", "MATURITY")
    if (table, ours.name) == ("own_estimates", "ead"):
        return mentions(heading, "EXPOSURE")
    if ours.name == "amount":
        return not mentions(heading, *ideas, "BALANCE")
    if table == "loans":
        # A rating or a rate of today would leak what became of the loan.
        return ours.name not in ("rating", "interest_rate") or not mentions(heading, "CURRENT")
    return not mentions(heading, *ideas)


def _with_working_key(sample: Sample, table: str, pairs: list[Pair]) -> list[Pair]:
    """The pairs, led by the likeliest id and date that tell the rows apart, if any do."""
    choices = [[pair for pair in pairs if pair[1].name == name] for name in KEYS.get(table, ())]
    # An id that is understood gives way to no vaguer one: a panel's row number would make it a table of loans.
    choices = [
        [pair for pair in found if pair[1].kind != "id" or pair[0] >= found[0][0] - 0.1][:_MOST_KEYS_TRIED]
        for found in choices
    ]
    for key in product(*(found[:1] if found and found[0][0] > 1 else found for found in choices)):
        if not key_objection(sample, table, {ours.name: theirs for _, ours, theirs in key}):
            return [*key, *pairs] if key != tuple(found[0] for found in choices) else pairs
    return pairs


def _assigned(found: Match, pairs: list[Pair]) -> Match:
    """Each column to the first of ours that wants it, and then by contents alone."""
    table, sample = found.table, found.sample
    columns: dict[str, Column] = {}
    scores: dict[str, float] = {}

    def is_free(ours: InputColumn, theirs: Column) -> bool:
        is_rejected = any((name, column) == (ours.name, theirs) for name, column, _ in found.rejected)
        return ours.name not in columns and theirs not in columns.values() and not is_rejected

    for likeness, ours, theirs in pairs:
        if is_free(ours, theirs):
            columns[ours.name], scores[ours.name] = theirs, likeness
    for ours in INPUT_TABLES[table] if table in BOOK_TABLES else ():
        if ours.is_due(columns) or ours.kind == "code" or (ours.name == "end_date" and _has_outcome(sample)):
            free = [c for c in sample.columns if is_free(ours, c) and _may_name(c.heading, ours, table)]
            fitting = [theirs for theirs in free if _looks_like(theirs, ours, sample)]
            # Ids and dates usually come first. Of several amounts, none can be told from another.
            if len(fitting) == 1 or (fitting and ours.kind in ("id", "month")):
                columns[ours.name], scores[ours.name] = fitting[0], _BY_CONTENT
    in_order = {column.name: columns[column.name] for column in INPUT_TABLES[table] if column.name in columns}
    return replace(found, columns=in_order, likeness=scores)


def _ours(table: str, name: str) -> InputColumn:
    return next(column for column in INPUT_TABLES[table] if column.name == name)


def _has_outcome(sample: Sample) -> bool:
    return any(_looks_like(column, _ours("defaults", "outcome"), sample) for column in sample.columns)


def _has_our_codes(theirs: Column, ours: InputColumn) -> bool:
    known = sum(code_meaning(value, ours.codes) is not None for value in theirs.values)
    return theirs.distinct <= _FEW_CODES and known > len(theirs.values) / 2


def _could_hold(theirs: Column, ours: InputColumn, sample: Sample) -> bool:
    """Whether the contents allow what the heading suggests."""
    if not theirs.values:
        return not ours.is_required
    if ours.kind == "id":
        return not (theirs.is_numeric and not theirs.is_whole) and not (theirs.is_spelled_date and not theirs.is_whole)
    if ours.kind == "month":
        return theirs.could_be_dated
    if ours.kind == "flag":
        return theirs.is_flag
    if ours.kind == "code":
        return (
            theirs.distinct <= _FEW_CODES and not theirs.is_spelled_date and (theirs.is_whole or not theirs.is_numeric)
        )
    if ours.kind == "days":
        return theirs.is_whole and not (
            theirs.is_flag and sample.size > 20 and column_likeness(theirs.heading, "is_default") > 0.9
        )
    if ours.kind == "rate":
        return theirs.is_numeric and median(theirs.numbers) < 100
    return ours.kind == "text" or theirs.is_numeric


def _looks_like(theirs: Column, ours: InputColumn, sample: Sample) -> bool:
    """Whether the contents alone suggest it."""
    if not theirs.values or not _could_hold(theirs, ours, sample):
        return False
    if ours.kind == "id":
        return theirs.filled == sample.size and theirs.distinct > sample.size / 500 and not theirs.is_flag
    if ours.kind == "month":
        return theirs.is_spelled_date
    if ours.kind == "code":
        return _has_our_codes(theirs, ours)
    if ours.kind == "days":
        return 0 in theirs.numbers and 30 <= max(theirs.numbers) < 5000 and min(theirs.numbers) >= 0
    return median(map(abs, theirs.numbers)) > 30 and not theirs.is_spelled_date
