from collections.abc import Iterator, Mapping
from typing import Any

from models_py._released._forms import Function, released_form, released_member
from warehouse.config.base import ReadOptions
from warehouse.errors import LgdError
from warehouse.reading.columns import Choices, Plan


@released_form(Choices, "__init__", when=lambda rate_unit, **_: not isinstance(rate_unit, Mapping))
def _one_unit(living: Function, self: Choices, options: ReadOptions, values: Any, rate_unit: str | None) -> None:
    living(self, options, values, {"interest_rate": rate_unit} if rate_unit else {})


released_member(Choices, "rate_unit")(property(lambda self: self.units.get("interest_rate")))


@released_member(Plan, "__iter__")
def _table_and_fields(self: Plan) -> Iterator[Any]:
    """The pair that `plan_fields` returned. It raised the faults."""
    if self.faults:
        raise LgdError("\n".join(self.faults))
    return iter((self.table, self.fields))
