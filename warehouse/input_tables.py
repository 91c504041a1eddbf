"""The four input tables that a portfolio supplies, as users' files spell them."""

from dataclasses import dataclass
from typing import Literal

Kind = Literal["id", "text", "month", "amount", "rate", "days", "flag", "code"]

CLOSURES = ("repaid", "liquidated", "removed")


@dataclass(frozen=True)
class InputColumn:
    name: str
    kind: Kind
    is_required: bool = False
    may_be_blank: bool = True
    codes: tuple[str, ...] = ()


def _key(name: str, kind: Kind, codes: tuple[str, ...] = ()) -> InputColumn:
    return InputColumn(name, kind, is_required=True, may_be_blank=False, codes=codes)


INPUT_TABLES: dict[str, tuple[InputColumn, ...]] = {
    "loans": (
        _key("loan_id", "id"),
        InputColumn("entity", "text"),
        InputColumn("segment", "text"),
        InputColumn("origination_date", "month"),
    ),
    "loan_months": (
        _key("loan_id", "id"),
        _key("month", "month"),
        InputColumn("balance", "amount", is_required=True),
        InputColumn("days_past_due", "days", is_required=True),
        InputColumn("interest_rate", "rate"),
        InputColumn("closure", "code", codes=CLOSURES),
        InputColumn("is_default", "flag"),
        InputColumn("is_foreclosed", "flag"),
        InputColumn("is_modified", "flag"),
        InputColumn("is_deferred", "flag"),
        InputColumn("accrued_interest", "amount"),
        InputColumn("reported_loss", "amount"),
    ),
    "defaults": (
        _key("loan_id", "id"),
        _key("default_date", "month"),
        _key("ead", "amount"),
        InputColumn("interest_rate", "rate"),
        InputColumn("end_date", "month"),
        InputColumn("outcome", "code", codes=("cured", *CLOSURES, "open")),
    ),
    "cash_flows": (
        _key("loan_id", "id"),
        _key("date", "month"),
        _key("kind", "code", codes=("recovery", "cost", "drawing")),
        _key("amount", "amount"),
    ),
}
