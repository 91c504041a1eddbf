"""The input tables that a portfolio supplies, from their one declaration: the dbt models' contract."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any, Literal

import yaml

from warehouse.core.shipped import PROJECT_ROOT

DECLARATION = PROJECT_ROOT / "dbt_project" / "models" / "inputs" / "_inputs.yml"

Kind = Literal["id", "text", "month", "amount", "rate", "ratio", "days", "flag", "code"]


@dataclass(frozen=True)
class InputColumn:
    """The declaration's opening comment explains the fields."""

    name: str
    kind: Kind
    data_type: str = "varchar"
    description: str = ""
    is_required: bool = False
    may_be_blank: bool = True
    codes: tuple[str, ...] = ()
    waived_by: tuple[str, ...] = ()
    is_driver: bool = False
    is_lenient: bool = False
    bounds: tuple[float, ...] = ()

    def is_due(self, present: Collection[str]) -> bool:
        """Whether it must be given, beside the columns and tables that are."""
        return self.is_required and not any(name in present for name in self.waived_by)


def _input_column(declared: dict[str, Any]) -> InputColumn:
    meta: dict[str, Any] = {k: tuple(v) if isinstance(v, list) else v for k, v in declared["config"]["meta"].items()}
    return InputColumn(declared["name"], data_type=declared["data_type"], description=declared["description"], **meta)


_MODELS = yaml.safe_load(DECLARATION.read_text(encoding="utf-8"))["models"]

TABLE_DESCRIPTIONS: dict[str, str] = {model["name"]: model["description"] for model in _MODELS}
# Every column, with those that the product adds.
TABLE_TYPES: dict[str, dict[str, str]] = {
    model["name"]: {column["name"]: column["data_type"] for column in model["columns"]} for model in _MODELS
}
INPUT_TABLES: dict[str, tuple[InputColumn, ...]] = {
    model["name"]: tuple(_input_column(column) for column in model["columns"] if "config" in column)
    for model in _MODELS
}
