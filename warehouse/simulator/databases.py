"""The simulated bank in DuckDB, as it stands at the end of its history, for the writers."""

from collections.abc import Iterator

import duckdb

from warehouse.simulator.bank import Bank


def named(column: str, names: tuple[str, ...]) -> str:
    return f"{list(names)}[{column} + 1]"


def batch_databases(bank: Bank) -> Iterator[duckdb.DuckDBPyConnection]:
    """For each batch, a database with its `loans`, and its `months` and `flows` up to the files' end."""
    for batch in bank.batches():
        with duckdb.connect() as connection:
            connection.execute(
                f"""
                set enable_progress_bar = false;
                create macro calendar(n) as (date '{bank.first_year}-01-01' + to_months(n::int))::date;
                create macro last_month() as {bank.months - 1}
                """
            )
            connection.register("loans", batch.loans.reset_index(names="loan"))
            for name, table in (("months", batch.histories.months), ("flows", batch.histories.flows)):
                connection.register(name, table[table["month"] < bank.months])
            yield connection
