"""The `history` schema: each as-of month's estimates, side by side."""

from duckdb import DuckDBPyConnection

from warehouse.core.declared import models_with
from warehouse.database.sql import identifier, literal
from warehouse.publishing.copying import copy_table, described_columns, table_comment, table_names

_KEYS: dict[str, tuple[str, str | None]] = {
    "as_of_month": ("date", "The month that these figures stood at: the portfolio's own, or else the run's."),
    "run_id": ("varchar", "The run that made them. See marts.runs."),
}
_CALIBRATION = (
    "calibration",
    "varchar",
    "The calibration that the run applied. Null if it estimated its own parameters.",
)


def record_month(connection: DuckDBPyConnection, marts: list[str]) -> None:
    """Put the database `source`'s marts into `staged.history`, in place of what it held for the same months."""
    connection.execute(
        """
        create or replace temp table months as
        with run as (
            -- A restored run of an earlier release lacks the column.
            from source.marts.runs where is_current union all by name select null::varchar as calibration where false
        )
        select portfolio, portfolios.as_of_month, run_id, calibration from source.marts.portfolios, run
        union all select null, as_of_month, run_id, calibration from run
        """
    )
    for mart in (model.name for model in models_with("has_history") if model.name in marts):
        columns = [
            column
            for column in described_columns(connection, ("source", "marts", mart))
            if column[0] not in (*_KEYS, "calibration")
        ]
        keys = [(name, kind, comment) for name, (kind, comment) in _KEYS.items()]
        _fit_table(connection, mart, [*keys, *columns, _CALIBRATION])
        has_portfolio = any(name == "portfolio" for name, _, _ in columns)
        is_owner = f"months.portfolio is not distinct from {'kept.portfolio' if has_portfolio else 'null'}"
        connection.execute(
            f"""
            delete from staged.history.{mart} as kept using months
            where {is_owner} and kept.as_of_month is not distinct from months.as_of_month;
            insert into staged.history.{mart} by name
            select months.as_of_month, months.run_id, months.calibration,
                {", ".join(f"kept.{identifier(name)}" for name, _, _ in columns)}
            from source.marts.{mart} as kept join months on {is_owner}
            """
        )


def _fit_table(connection: DuckDBPyConnection, mart: str, columns: list[tuple[str, str, str | None]]) -> None:
    """Create the table, or add the columns that a newer release has. Earlier months hold null in those."""
    name = f"staged.history.{mart}"
    present = {column for column, _, _ in described_columns(connection, ("staged", "history", mart))}
    if not present:
        comment = f"By as-of month. {table_comment(connection, ('source', 'marts', mart))}"
        definition = ", ".join(f"{identifier(column)} {kind}" for column, kind, _ in columns)
        connection.execute(f"create table {name} ({definition}); comment on table {name} is {literal(comment)}")
    for column, kind, description in (column for column in columns if column[0] not in present):
        if present:
            connection.execute(f"alter table {name} add column {identifier(column)} {kind}")
        connection.execute(f"comment on column {name}.{identifier(column)} is {literal(description)}")


def copy_history(connection: DuckDBPyConnection) -> None:
    for table in table_names(connection, "previous", "history"):
        copy_table(connection, ("previous", "history", table), ("staged", "history", table))
