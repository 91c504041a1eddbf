import json
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from duckdb import DuckDBPyConnection

from warehouse._released.publishing__history import copy_history
from warehouse.config.schema import Config
from warehouse.core.declared import models_with
from warehouse.database.sql import identifier, literal
from warehouse.errors import LgdError
from warehouse.publishing.copying import table_names
from warehouse.publishing.format import FORMAT_VERSION
from warehouse.publishing.publish import _rework, as_of_months
from warehouse.publishing.recording import Recording, differ
from warehouse.publishing.staging import STORAGE, Publication, attach, log_runs, publication
from warehouse.workspace import Workspace

__all__ = ["staged_warehouse"]


@contextmanager
def staged_warehouse(workspace: Workspace, config: Config, source: Path) -> Iterator[DuckDBPyConnection]:
    """A connection with the databases `source`, `previous` (if there is one) and `staged`, which has the history.

    The caller fills `staged.marts`, and may call `record_month`. If it returns, `staged` is published.
    """
    with publication(workspace, config) as change:
        connection, file = change.connection, change.folder / "run.duckdb"
        if source != workspace.published_database:
            attach(connection, source, "source")
        else:  # DuckDB attaches a file only once.
            attach(connection, Path(shutil.copyfile(source, change.folder / "source.duckdb")), "source")
        connection.execute(
            f"""
            attach {literal(file)} as staged {STORAGE};
            create schema staged.marts; create schema staged.history; create schema staged.meta;
            create table staged.meta.format as select {FORMAT_VERSION} as version
            """
        )
        copy_history(connection)
        yield connection
        log_runs(connection, "staged")
        [(run_id,)] = connection.execute("select run_id from staged.marts.runs where is_current").fetchall()
        _store_history(change)
        connection.execute("drop schema staged.history cascade; detach staged; detach source")
        if workspace.kept_run(run_id).exists():  # Only a file at the top of the staging folder replaces it.
            (change.folder / "aside").mkdir()
            file = file.rename(change.folder / "aside" / file.name)
        change.commit(file, run_id)


def _store_history(change: Publication) -> None:
    """Months are now stored as files. The tables that `record_month` filled say which marts to store."""
    connection, as_of = change.connection, as_of_months(change.connection, "source")
    [(text,)] = connection.execute("select to_json(own) from source.marts.runs as own where is_current").fetchall()
    run = {key: json.loads(text).get(key) for key in ("run_id", "started_at", "calibration")}
    earlier, made = table_names(connection, "previous", "history"), []
    is_own = f"run_id = {literal(run['run_id'])}"
    months = f"list_contains({[str(month) for month in as_of.values()]}, cast(as_of_month as varchar))"
    for table in table_names(connection, "staged", "history"):
        now, before = (
            f"(from {name}.history.{identifier(table)} where not {months})" for name in ("staged", "previous")
        )
        if table in earlier and differ(connection, now, before, is_exact=True):
            raise LgdError(
                f"history.{table} was edited, and nothing was published. Change it only with `record_month`."
            )
        made += [table] * bool(
            connection.execute(f"from staged.history.{identifier(table)} where {is_own} limit 1").fetchall()
        )
    if made:
        present = table_names(connection, "source", "marts")
        made += [model.name for model in models_with("accumulates_by", ...) if model.name in present]
        recording = Recording(connection, change.months, "source", made, as_of)
        recording.record(run, recording.changed_portfolios())
        _rework(change, as_of)
