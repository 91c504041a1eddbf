"""Land one file of format `tables`."""

from dataclasses import replace
from pathlib import Path

from duckdb import DuckDBPyConnection

from warehouse.config.portfolios import Portfolio
from warehouse.errors import LgdError, shown, suggest
from warehouse.input_tables import INPUT_TABLES
from warehouse.landing.schemas import select_list
from warehouse.landing.store import Landed
from warehouse.reading.columns import Choices, plan_fields
from warehouse.reading.files import InputFile
from warehouse.reading.header import HeaderFinder
from warehouse.reading.table import RawTable, read_table
from warehouse.reading.typed import write_parquet
from warehouse.sql import literal


def land_table(
    name: str,
    portfolio: Portfolio,
    monthly_drivers: list[str],
    table: str,
    connection: DuckDBPyConnection,
    file: InputFile,
    scratch: Path,
    target: Path,
) -> list[Landed]:
    finder = HeaderFinder(table, portfolio.columns.get(table, {}), tuple(filter(portfolio.has, INPUT_TABLES)))
    columns, values = INPUT_TABLES[table], dict(portfolio.values)
    if table == "cash_flows" and portfolio.payment_mode == "balances":
        # Here the file holds closing proceeds, and a blank or `U` says that they are not reported yet.
        columns = tuple(replace(c, may_be_blank=True) if c.name == "amount" else c for c in columns)
        values["amount"] = {"U": None, **values.get("amount", {})}
    if "kind" in values:
        # A row must have a kind, so one that is mapped to nothing is an entry to skip.
        values["kind"] = {theirs: ours or "ignore" for theirs, ours in values["kind"].items()}
    choices = Choices(getattr(portfolio, table).over(portfolio), values, portfolio.units)

    def write(raw: RawTable) -> list[Landed]:
        ours, others = finder.positions(raw.name, raw.start)
        named = {"loans": list(others), "loan_months": monthly_drivers}.get(table, [])
        if missing := [driver for driver in named if driver not in others and driver not in ours]:
            raise LgdError(f"{raw.name} lacks {shown(missing[0])} of `monthly_drivers`. {suggest(missing[0], others)}")
        drivers = {driver: (ours | others)[driver] for driver in named}
        others = {column: place for column, place in others.items() if column not in drivers}
        present = {column: ours[column.name] for column in columns if column.name in ours}
        raw, fields = plan_fields(connection, raw, present, drivers, choices)
        given = {field.name: field.checked for field in fields}
        if drivers:
            cells = ", ".join(given[f"driver_{index}"] for index in range(len(drivers)))
            given["drivers"] = f"map([{', '.join(map(literal, drivers))}], [{cells}])"
        query = f"select {select_list(f'tables_{table}', name, raw.name, given)} from {raw.relation}"
        rows = write_parquet(connection, raw, fields, query, target)
        unread = [f"Columns not read: {', '.join(others)}. Map any that are ours under `columns`."]
        notes = raw.notes + (unread if others else [])
        return [Landed(f"tables_{table}", target, raw.name, table, rows, notes)]

    return read_table(connection, file, choices.options, finder, scratch, write)
