"""Extend the schema `reporting` from one run to every published month.

A fact that is declared `reads_history` is its dbt model's SQL as a view over the stored months. So it takes no room,
and cannot differ from them after a close, a restore, a partial build or an upgrade.
"""

from collections import defaultdict
from collections.abc import Callable
from functools import cache

import duckdb
import jinja2
from duckdb import DuckDBPyConnection

from warehouse.config.schema import Config
from warehouse.core.declared import Declared, declared, models_with
from warehouse.core.shipped import PROJECT_ROOT
from warehouse.database.sql import file_literal, identifier, literal
from warehouse.landing.settings import private_columns
from warehouse.publishing.copying import copy_table, described_columns, relation_names, table_names
from warehouse.publishing.history import changes, list_cells, listed_cells
from warehouse.publishing.months import Cell, Layout, Months, checksum, is_one_of
from warehouse.publishing.parquet import whole_file
from warehouse.workspace import Workspace

_LAYOUT = Layout("reporting", "month", None, [])


def assemble_star(connection: DuckDBPyConnection, workspace: Workspace, config: Config, months: Months) -> None:
    """In the database `staged`, which has the run's tables and the history. `meta.fact_cells` then lists the months."""
    facts = models_with("reads_history")
    dimensions = sorted({table for fact in facts for table in fact.meta["joins"].values()})
    # An earlier release's run has no dimensions, so it borrows those that were published last, if any were.
    lacking = set(dimensions) - set(table_names(connection, "staged", "reporting"))
    if not lacking <= set(table_names(connection, "previous", "reporting")):
        for view in set(relation_names(connection, "staged", "reporting")) & {fact.name for fact in facts}:
            connection.execute(f"drop view staged.reporting.{view}")
        list_cells(connection, "fact_cells", {}, {})
        return
    for table in lacking:
        copy_table(connection, ("previous", "reporting", table), ("staged", "reporting", table))
    _drop_private_columns(connection, config)
    covered = listed_cells(connection, "previous", "fact_cells")
    for table in dimensions:
        if covered:
            _add_members(connection, table, f"previous.reporting.{table}")
        else:
            _add_members_from_parquet(connection, workspace, table)
    cells = {cell: piece for fact in facts for cell, piece in _cells(fact, months).items()}
    new = changes(cells, covered)
    for fact in facts:
        _create_view(connection, fact, months)
        for table in fact.meta["joins"].values() if new[fact.name] else ():
            where = is_one_of("month", {cell.month for cell in new[fact.name]})
            _add_members(connection, table, f"(from staged.reporting.{fact.name} where {where})", is_fact=True)
    connection.execute(
        "update staged.reporting.dim_month set is_closed = coalesce(month <= cast(? as date), false)",
        [months.last_closed],
    )
    list_cells(connection, "fact_cells", cells, {fact.name: _LAYOUT for fact in facts})


@cache
def _template(name: str) -> jinja2.Template:
    project = PROJECT_ROOT / "dbt_project"
    files = [project / "macros" / "reporting.sql", *(project / "models" / "reporting").rglob(f"{name}.sql")]
    return jinja2.Template(
        "".join(file.read_text(encoding="utf-8") for file in files), undefined=jinja2.StrictUndefined
    )


def _sql(fact: Declared, ref: Callable[[str], object]) -> str:
    return _template(fact.name).render(ref=ref)


def _cells(fact: Declared, months: Months) -> dict[Cell, str]:
    """Each of its months, with a mark that changes when the rows may have: with its SQL, or with a piece it reads."""
    marts: list[str] = []
    version = checksum(_sql(fact, marts.append) + repr(marts))[:8]
    pieces = defaultdict(list)
    for cell, piece in months.cells.items():
        if cell.table in marts and cell.portfolio:
            pieces[cell._replace(table=fact.name)].append(f"{marts.index(cell.table)}:{piece}")
    return {cell: " ".join([version, *sorted(own)]) for cell, own in pieces.items()}


def _create_view(connection: DuckDBPyConnection, fact: Declared, months: Months) -> None:
    def stored(mart: str) -> str:
        """A part that has never run gives no rows, and a column that no month has yet is null."""
        layout = months.layouts.get(mart)
        columns = ", ".join(
            identifier(name) if layout and name in layout.names else f"cast(null as {kind}) as {identifier(name)}"
            for name, kind, _ in declared(mart).columns
        )
        return f"(select {columns} {f'from {layout.schema}.{mart}' if layout else 'where false'})"

    name = f"staged.reporting.{fact.name}"
    statements = [
        f"create or replace view {name} as {_sql(fact, stored)}",
        f"comment on view {name} is {literal(fact.description)}",
        *(f"comment on column {name}.{identifier(column)} is {literal(text)}" for column, _, text in fact.columns),
    ]
    connection.execute("\n;".join(statements))


def _drop_private_columns(connection: DuckDBPyConnection, config: Config) -> None:
    """A run that is brought back may be older than the setting."""
    ours = {name for name, *_ in declared("dim_loan").columns}
    private = {f"own_{name}" if name in ours else name for name in private_columns(config)}
    for name, *_ in described_columns(connection, ("staged", "reporting", "dim_loan")):
        if name in private:
            connection.execute(f"alter table staged.reporting.dim_loan drop column {identifier(name)}")


def _add_members_from_parquet(connection: DuckDBPyConnection, workspace: Workspace, table: str) -> None:
    """If the published database is lost, these files have the only record of loans that have left the lender's."""
    rows = f"read_parquet({file_literal(whole_file(workspace.main.published / 'parquet', table))})"
    # Another connection tries the file, since an error in this one would end its transaction.
    with duckdb.connect() as trial:
        try:
            trial.execute(f"select max(columns(*)) from {rows}").fetchall()
        except duckdb.Error:
            return
    _add_members(connection, table, rows)


def _add_members(connection: DuckDBPyConnection, table: str, rows: str, is_fact: bool = False) -> None:
    """Add to a dimension the keys of `rows` that it lacks. They take only its columns, and from a fact only ours."""
    model, target = declared(table), f"staged.reporting.{table}"
    [key] = model.meta["key"]
    given = {name for name, *_ in connection.execute(f"describe from {rows}").fetchall()}
    if is_fact:
        given &= {name for name, *_ in model.columns}
    columns = {
        name: "false" if name == "is_in_files" else f"try_cast({identifier(name)} as {kind})"
        for name, kind, _ in described_columns(connection, ("staged", "reporting", table))
        if name in given or name == "is_in_files"
    }
    listed = ", ".join(f"{value} as {identifier(name)}" for name, value in columns.items())
    once = f"qualify row_number() over (partition by {key} order by month desc) = 1" if is_fact else ""
    connection.execute(
        f"insert into {target} by name select {listed} from {rows} anti join {target} using ({key}) {once}"
    )
