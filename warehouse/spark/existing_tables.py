"""Tables that are in Spark's catalog already, held to the input tables' contract."""

import re
from typing import Any

from pyspark.sql import SparkSession

from warehouse.core.input_tables import INPUT_TABLES, InputColumn
from warehouse.errors import LgdError
from warehouse.landing.schemas import FILE_TABLES

_WHOLE = r"(tiny|small|big)?int"
_ALLOWED_TYPES = {
    "varchar": rf"string|(var)?char.*|{_WHOLE}",
    "date": "date|timestamp_ntz",
    "double": rf"double|float|decimal.*|{_WHOLE}",
    "integer": _WHOLE,
    "boolean": "boolean",
}


def _text(value: str) -> str:
    return "'" + value.replace("\\", "\\\\").replace("'", "\\'").replace("$", "\\u0024") + "'"


def _quoted(name: str) -> str:
    return "`" + name.replace("`", "``") + "`"


def _fault(column: InputColumn, portfolio: dict[str, Any]) -> str:
    name = column.name
    faults = {
        "text": f"{name} = '(all)'",
        "days": f"{name} < 0",
        "code": f"{name} not in ({', '.join(map(_text, column.codes))})",
        "amount": f"isnan({name}) or abs({name}) = double('inf')",
        "rate": f"isnan({name}) or {name} <= -1" + ("" if name in portfolio["units"] else f" or {name} >= 1"),
    }
    may_be_blank = column.may_be_blank or (name == "amount" and portfolio["payments"] == "balances")
    if column.bounds:
        return f"{name} not between {column.bounds[0]} and {column.bounds[1]}"
    if column.is_driver or column.is_lenient:
        return "false"
    return faults.get(column.kind, "false") + ("" if may_be_blank else f" or {name} is null")


def checked_select(spark: SparkSession, name: str, table: str, portfolio: dict[str, Any]) -> str:
    """SQL for the portfolio's rows of one input table, with the landed table's columns."""
    source = portfolio["tables"][table]
    quoted = ".".join(map(_quoted, source.split(".")))
    found = {column.lower(): kind for column, kind in spark.table(quoted).dtypes}
    types, values = FILE_TABLES[f"tables_{table}"], {"portfolio": _text(name), "source_file": _text(source)}
    for column in INPUT_TABLES[table]:
        kind = types[column.name]
        if column.name not in found and column.is_due([*found, *portfolio["tables"]]):
            raise LgdError(f"{source}: the column `{column.name}` is missing. Name a view that adds it.")
        is_fit = column.name not in found or re.fullmatch(_ALLOWED_TYPES[kind], found[column.name])
        if not (is_fit or column.is_driver or column.is_lenient):
            raise LgdError(f"{source}: `{column.name}` is {found[column.name]} where {kind} is due. Cast it in a view.")
        cell = _quoted(column.name) if column.name in found else "null"
        value = f"{'cast' if is_fit else 'try_cast'}({cell} as {kind.replace('varchar', 'string')})"
        values[column.name] = f"trunc({value}, 'month')" if kind == "date" else value
        if portfolio["units"].get(column.name) == "percent":
            values[column.name] += " / 100"
    taken = set(values) - {column.name for column in INPUT_TABLES[table] if column.is_driver}
    named = [driver for driver in found if driver not in taken] if table == "loans" else portfolio["monthly_drivers"]
    drivers = ", ".join(f"{_text(driver)}, cast({_quoted(driver)} as string)" for driver in named)
    values["drivers"] = f"cast({f'map({drivers})' if named or table == 'loans' else 'null'} as map<string, string>)"
    select = f"select {', '.join(f'{values[column]} as {column}' for column in types)} from {quoted}"

    cases = " ".join(f"when {_fault(column, portfolio)} then '{column.name}'" for column in INPUT_TABLES[table])
    for row in spark.sql(
        f"select * from (select *, case {cases} end as fault from ({select})) where fault is not null"
    ).take(1):
        raise LgdError(
            f"{source}, loan `{row['loan_id']}`: {row[row['fault']]!r} is no valid `{row['fault']}`. "
            "Mend it in a view; for a rate in percent, set `units: {interest_rate: percent}` in lgd.yml."
        )
    return select
