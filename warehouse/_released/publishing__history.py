from duckdb import DuckDBPyConnection

from warehouse.core.declared import models_with
from warehouse.database.sql import identifier
from warehouse.publishing.copying import add_columns, copy_table, described_columns, table_comment, table_names
from warehouse.publishing.recording import _ADDED, _CALIBRATION, _KEYS

__all__ = ["KEPT", "copy_history", "record_month"]

KEPT = tuple(model.name for model in models_with("has_history"))


def copy_history(connection: DuckDBPyConnection) -> None:
    for table in table_names(connection, "previous", "history"):
        copy_table(connection, ("previous", "history", table), ("staged", "history", table))


def record_month(connection: DuckDBPyConnection, marts: list[str]) -> None:
    """Put the database `source`'s marts into `staged.history`, in place of what it held for the same months."""
    connection.execute(
        """
        create or replace temp table months as
        with run as (
            -- A run of the first release lacks the column.
            from source.marts.runs where is_current union all by name select null::varchar as calibration where false
        )
        select portfolio, portfolios.as_of_month, run_id, calibration from source.marts.portfolios, run
        union all select null, as_of_month, run_id, calibration from run
        """
    )
    for mart in (mart for mart in KEPT if mart in marts):
        source, target = ("source", "marts", mart), ("staged", "history", mart)
        columns = [column for column in described_columns(connection, source) if column[0] not in _ADDED]
        present = [name for name, *_ in described_columns(connection, target)]
        lacking = [column for column in (*_KEYS, *columns, _CALIBRATION) if column[0] not in present]
        add_columns(connection, target, lacking, f"By as-of month. {table_comment(connection, source)}")
        names = [name for name, *_ in columns]
        is_owner = f"months.portfolio is not distinct from {'kept.portfolio' if 'portfolio' in names else 'null'}"
        connection.execute(
            f"""
            delete from staged.history.{mart} as kept using months
            where {is_owner} and kept.as_of_month is not distinct from months.as_of_month;
            insert into staged.history.{mart} by name
            select months.as_of_month, months.run_id, months.calibration,
                {", ".join(f"kept.{identifier(name)}" for name in names)}
            from source.marts.{mart} as kept join months on {is_owner}
            """
        )
