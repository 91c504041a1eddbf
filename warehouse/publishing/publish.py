"""What goes into the published warehouse: a new build, or an earlier run brought back."""

from duckdb import DuckDBPyConnection

from warehouse.config.loader import load_config
from warehouse.config.schema import Config
from warehouse.core.declared import models_with
from warehouse.core.parts import NEEDS
from warehouse.core.shipped import node_names
from warehouse.errors import LgdError, shown
from warehouse.publishing.copying import copy_table, table_names
from warehouse.publishing.format import check_format, open_published
from warehouse.publishing.history import record_month
from warehouse.publishing.staging import staged_warehouse
from warehouse.workspace import Workspace


def publish(
    workspace: Workspace, config: Config, parts: list[str], notes: dict[str, str | None], keeps_later: bool
) -> bool:
    """Publish the build database. `notes` are the columns of `runs` that dbt could not know.

    With `keeps_later`, a month before the published one goes into the history alone, and this returns False.
    """
    with staged_warehouse(workspace, config, workspace.build_database) as connection:
        # A dbt project's database may have the user's tables in the schema `marts` too.
        ours = [mart for mart in table_names(connection, "source", "marts") if mart in node_names()]
        theirs, earlier = table_names(connection, "source", "own_marts"), table_names(connection, "previous", "marts")
        is_history_only = keeps_later and bool(earlier) and _is_earlier(connection)
        _copy_marts(connection, "previous" if is_history_only else "source", earlier if is_history_only else ours)
        _copy_marts(connection, "source", [] if is_history_only else theirs, "own_marts")
        _copy_parameters(connection, "previous" if is_history_only else "source")
        if is_history_only:
            _log_runs(connection, "source")
        elif earlier:
            _carry_over(connection, parts, [mart for mart in earlier if mart not in ours + theirs])
        for column, value in notes.items():
            connection.execute(
                f"update staged.marts.runs set {column} = ? where run_id in (select run_id from source.marts.runs)",
                [value],
            )
        record_month(connection, ours)
    return not is_history_only


def _is_earlier(connection: DuckDBPyConnection) -> bool:
    query = """
        from source.marts.runs as new, previous.marts.runs as old
        where old.is_current and new.as_of_month < old.as_of_month
    """
    return bool(connection.execute(query).fetchall())


def _copy_marts(connection: DuckDBPyConnection, database: str, marts: list[str], schema: str = "marts") -> None:
    for mart in marts:
        copy_table(connection, (database, schema, mart), ("staged", "marts", mart))


def _copy_parameters(connection: DuckDBPyConnection, database: str) -> None:
    """What `lgd approve` keeps, and `lgd explain` reads, beside the marts. They are always the current run's own."""
    connection.execute("create schema staged.parameters; create schema staged.trace")
    for table in table_names(connection, database, "parameters"):
        copy_table(connection, (database, "parameters", table), ("staged", "parameters", table))
    traced = {model.name for model in models_with("is_traced")}
    for schema in ("work", "trace"):
        for table in traced & set(table_names(connection, database, schema)):
            copy_table(connection, (database, schema, table), ("staged", "trace", table))


def _carry_over(connection: DuckDBPyConnection, parts: list[str], unbuilt: list[str]) -> None:
    """Keep the log of runs and, after a partial build, the marts that it did not make, marked as stale."""
    if parts != list(NEEDS):
        _copy_marts(connection, "previous", unbuilt)
        connection.execute("update staged.marts.runs set stale_marts = ?", [",".join(unbuilt) or None])
        connection.execute(
            "insert into staged.marts.data_quality by name from previous.marts.data_quality "
            "where part <> 'always' and not list_contains(?, part)",
            [parts],
        )
    _log_runs(connection, "previous")


def _log_runs(connection: DuckDBPyConnection, database: str) -> None:
    """Each run is listed once, however often its publication was tried."""
    connection.execute(
        "insert into staged.marts.runs by name select distinct on (run_id) * replace (false as is_current) "
        f"from {database}.marts.runs anti join staged.marts.runs using (run_id) order by started_at"
    )


def restore(workspace: Workspace, run_id: str | None) -> str:
    """Publish a kept run's marts again: by default the one before the current. Other months' history stays."""
    with workspace.locked():
        with open_published(workspace.published_database) as published:
            query = "select run_id, bool_or(is_current) from marts.runs group by run_id order by max(started_at) desc"
            runs = published.execute(query).fetchall()
        kept = [name for name, _ in runs if workspace.kept_run(name).is_file()]
        before = runs[[is_current for _, is_current in runs].index(True) + 1 :]
        chosen = run_id or next((name for name, _ in before if name in kept), None)
        if chosen is None or chosen not in kept:
            wanted = f"The run {shown(run_id)} is not kept" if run_id else "No earlier run is kept"
            raise LgdError(f"{wanted}. Those that are, newest first: {', '.join(kept) or 'none'}. See marts.runs.")
        source = workspace.kept_run(chosen)
        check_format(source)
        with staged_warehouse(workspace, load_config(workspace.config_file), source) as connection:
            marts = table_names(connection, "source", "marts")
            _copy_marts(connection, "source", [mart for mart in marts if mart != "runs"])
            _copy_parameters(connection, "source")
            _copy_marts(connection, "previous", ["runs"])
            connection.execute("delete from staged.marts.runs")
            _log_runs(connection, "previous")
            connection.execute("update staged.marts.runs set is_current = (run_id = ?)", [chosen])
            [(stale,)] = connection.execute(
                "select stale_marts from source.marts.runs where is_current limit 1"
            ).fetchall()
            record_month(connection, [mart for mart in marts if mart not in (stale or "").split(",")])
    return str(chosen)
