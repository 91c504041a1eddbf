"""Which input table a sample is, and which of its columns is which of ours."""

from dataclasses import dataclass
from pathlib import PurePath
from statistics import median

from warehouse.core.input_tables import INPUT_TABLES, InputColumn
from warehouse.inspection.samples import Column, Sample
from warehouse.inspection.vocabulary import code_meaning, column_likeness, hints_at, mentions

_FEW_CODES = 30
# An optional column is taken only if nearly all of its heading is understood: `original_ltv` is not `current_ltv`.
_LEAST_LIKENESS = {True: 0.2, False: 0.6}
_BY_CONTENT = 0.1


@dataclass(frozen=True)
class Match:
    """`likeness` is each matched column's, by our name."""

    table: str
    sample: Sample
    columns: dict[str, Column]
    likeness: dict[str, float]

    @property
    def missing(self) -> list[str]:
        return [
            column.name
            for column in INPUT_TABLES[self.table]
            if column.is_due(self.columns) and column.name not in self.columns
        ]

    def is_by_content(self, name: str) -> bool:
        return self.likeness[name] <= _BY_CONTENT

    @property
    def is_named(self) -> bool:
        """Whether its headings, and not its contents alone, make it this table."""
        named = [name for name in self.columns if not self.is_by_content(name)]
        return "loan_id" in named or (len(named) >= 2 and not self.missing)

    @property
    def has_one_row_a_loan(self) -> bool:
        return "loan_id" in self.columns and self.columns["loan_id"].distinct >= 0.98 * self.sample.size

    @property
    def score(self) -> float:
        required = [column.name for column in INPUT_TABLES[self.table] if column.is_required]
        total = sum(min(found, 1) * (1 if name in required else 0.5) for name, found in self.likeness.items())
        total += 0.5 * hints_at(PurePath(self.sample.table.name).name, self.table) - 1.2 * len(self.missing)
        if self.table == "loans":
            total += 0.3 if self.has_one_row_a_loan else -2
        if self.table == "cash_flows" and "kind" in self.columns:
            total += 1 if _has_our_codes(self.columns["kind"], _ours("cash_flows", "kind")) else -0.3
        return total


def best_match(sample: Sample) -> Match:
    return max((match(sample, table) for table in INPUT_TABLES), key=lambda found: found.score)


def match(sample: Sample, table: str) -> Match:
    # Outside `loans`, a date or an amount of the loan's making or maturity is none of ours.
    candidates = [c for c in sample.columns if table == "loans" or not mentions(c.heading, "ORIGIN", "MATURITY")]
    pairs = [
        (likeness, ours, theirs)
        for ours in INPUT_TABLES[table]
        for theirs in candidates
        if (likeness := column_likeness(theirs.heading, ours.name)) > 1
        or (likeness >= _LEAST_LIKENESS[ours.is_required] and _could_hold(theirs, ours, sample))
    ]
    columns: dict[str, Column] = {}
    scores: dict[str, float] = {}

    def take(likeness: float, ours: InputColumn, theirs: Column) -> None:
        if ours.name not in columns and theirs not in columns.values():
            columns[ours.name], scores[ours.name] = theirs, likeness

    for pair in sorted(pairs, key=lambda pair: -pair[0]):
        take(*pair)
    for ours in INPUT_TABLES[table]:
        if ours.is_due(columns) or ours.kind == "code" or (ours.name == "end_date" and _has_outcome(sample)):
            free = [theirs for theirs in candidates if theirs not in columns.values()]
            fitting = [theirs for theirs in free if _looks_like(theirs, ours, sample)]
            # Ids and dates usually come first. Of several amounts, none can be told from another.
            if len(fitting) == 1 or (fitting and ours.kind in ("id", "month")):
                take(_BY_CONTENT, ours, fitting[0])
    in_order = {column.name: columns[column.name] for column in INPUT_TABLES[table] if column.name in columns}
    return Match(table, sample, in_order, scores)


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
        return theirs.is_dated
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
