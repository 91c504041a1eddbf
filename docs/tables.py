"""Rewrites the manual's tables of keys and input columns from their declarations: `make docs`."""

import re
from pathlib import Path

from pydantic.fields import FieldInfo

from warehouse.config.base import ReadOptions, Section
from warehouse.config.binding import Binding, OnlyWith, binding_of
from warehouse.config.economy import Forecasts, Stress
from warehouse.config.macro import MacroSeries, Scenario
from warehouse.config.operation import Accounts, Drift, Gate, OnFailure, Postgres, Publish
from warehouse.config.portfolios import Portfolio
from warehouse.config.reference import default_text, description
from warehouse.config.schema import Config
from warehouse.config.settings import SUBJECTS, StageTwo
from warehouse.core.input_tables import INPUT_TABLES, TABLE_DESCRIPTIONS, InputColumn

PAGES = sorted(Path(__file__).parent.glob("*.md"))
_OF_FIGURES = (Config, Portfolio, StageTwo, MacroSeries, Scenario, Stress, Forecasts)
_OF_OPERATION = (Accounts, Drift, Gate, OnFailure, Publish, Postgres)
_SECTIONS = {section.__name__: section for section in (*_OF_FIGURES, *_OF_OPERATION)}
_UNDER_A_CALIBRATION = {Binding.BINDS: "fixed", Binding.WAITS: "waits", Binding.FREE: "applies"}


def _table(headings: list[str], rows: list[list[str]]) -> str:
    lines = [f"| {' | '.join(row)} |" for row in (headings, *rows)]
    return "\n".join([lines[0], "|---" * len(headings) + "|", *lines[1:]])


def _one_of(values: object) -> str:
    return f" One of {', '.join(f'`{value}`' for value in values)}." if isinstance(values, list | tuple) else ""


def _under_a_calibration(field: FieldInfo) -> str:
    conditions = "".join(f" with `{mark.setting}`" for mark in field.metadata if isinstance(mark, OnlyWith))
    return _UNDER_A_CALIBRATION[binding_of(field)] + conditions


def _keys(section: type[Section]) -> str:
    described, rows = section.model_json_schema(), []
    are_settings = section in SUBJECTS
    for name, field in section.model_fields.items():
        # The keys that say how a file is read are listed once, with the portfolio's.
        if name in ReadOptions.model_fields and section is not Portfolio:
            continue
        schema = described["properties"][name]
        choices = _one_of(schema.get("anyOf", [schema])[0].get("enum"))
        # A section's defaults are in its own table. `materiality` is small enough to have none.
        has_own_table = isinstance(field.default, Section) and name != "materiality"
        default = "" if has_own_table else default_text(field)
        shown = "required" if field.is_required() else default and f"`{default}`"
        rows.append([f"`{name}`", shown, description(field) + choices])
        if are_settings:
            rows[-1].append(_under_a_calibration(field))
    rows.sort(key=lambda row: row[0].strip("`") in ReadOptions.model_fields)
    return _table(["Key", "Default", "Sets", *["Calibrated"] * are_settings], rows)


def _column(column: InputColumn) -> list[str]:
    unless = f", without {' or '.join(f'`{name}`' for name in column.waived_by)}" if column.waived_by else ""
    needed = f"yes{unless}" if column.is_required else ""
    return [f"`{column.name}`", needed, column.description + _one_of(column.codes or None)]


def _generated(name: str) -> str:
    if name == "Settings":
        return "\n\n".join(f"### {subject.__doc__}\n\n{_keys(subject)}" for subject in SUBJECTS)
    if name in INPUT_TABLES:
        columns = _table(["Column", "Required", "Holds"], list(map(_column, INPUT_TABLES[name])))
        return f"### `{name}`\n\n{TABLE_DESCRIPTIONS[name]}\n\n{columns}"
    return _keys(_SECTIONS[name])


def refreshed(page: str) -> str:
    return re.sub(
        r"(<!-- generated: (\w+) -->\n).*?(<!-- end -->)",
        lambda found: f"{found[1]}{_generated(found[2])}\n{found[3]}",
        page,
        flags=re.DOTALL,
    )


if __name__ == "__main__":
    for path in PAGES:
        path.write_text(refreshed(path.read_text(encoding="utf-8")), encoding="utf-8")
