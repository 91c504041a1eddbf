"""What the signs of a ledger's amounts mean."""

from collections.abc import Collection
from dataclasses import replace

from warehouse.database.sql import literal
from warehouse.reading.numbers import CREDIT, DEBIT
from warehouse.reading.table import RawTable
from warehouse.reading.typed import Field

SIGNS = ("+", "-", "cr", "dr")
# Entries that lower what the borrower owes, and so are credits to the loan.
_CREDITED = ["recovery", "write_off"]


def with_sign_column(table: RawTable, amount_place: int) -> RawTable:
    """Add a last column that stands for `kind`: +, -, CR or DR. An amount with no sign to tell is a recovery."""
    text, width = f"trim(cast(c{amount_place} as varchar))", max(table.start.width, len(table.start.header))
    sign = f"""case
        when not coalesce(regexp_matches({text}, '[1-9]'), false) then 'recovery'
        when regexp_matches({text}, {literal(CREDIT)}) then 'CR'
        when regexp_matches({text}, {literal(DEBIT)}) then 'DR'
        when regexp_matches(signed_digits({text}), '^[-(]|-$') then '-'
        else '+'
    end"""
    header = table.start.header + [""] * (width - len(table.start.header)) + [table.start.header[amount_place]]
    return replace(
        table,
        relation=f"(select *, {sign} as c{width} from {table.relation})",
        start=replace(table.start, header=header),
        types=table.types and [*table.types, "VARCHAR"],
    )


def signed_amount(amount: Field, kind: Field, is_sign_the_kind: bool, negative_kinds: Collection[str]) -> Field:
    """The amount as we keep it: positive, or negative for a reversal. As it is read, a credit is negative."""
    if is_sign_the_kind:
        return replace(amount, value=f"abs({amount.value})")
    cell = f"cast(c{amount.place} as varchar)"
    is_marked = f"try_cast({cell} as double) is null and regexp_matches(trim({cell}), {literal(f'{CREDIT}|{DEBIT}')})"
    value = f"({amount.value}) * case when {is_marked} and list_contains({_CREDITED}, {kind.value}) then -1 else 1 end"
    if negative_kinds:
        kinds = ", ".join(map(literal, negative_kinds))
        value += f" * case when list_contains([{kinds}], {kind.value}) then -1 else 1 end"
    return replace(amount, value=value)
