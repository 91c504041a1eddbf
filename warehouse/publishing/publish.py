"""What goes into the published warehouse: a new build, or an earlier run brought back."""

import json
from collections.abc import Sequence
from typing import Any

from duckdb import DuckDBPyConnection

from warehouse.config.loader import load_config
from warehouse.config.schema import Config
from warehouse.core.declared import models_with
from warehouse.core.parts import NEEDS
from warehouse.core.shipped import node_names, seed_column
from warehouse.database.sql import literal
from warehouse.errors import LgdError, shown
from warehouse.publishing.baseline import OPENINGS, basis_of
from warehouse.publishing.copying import copy_table, table_names
from warehouse.publishing.format import FORMAT_VERSION, check_format
from warehouse.publishing.months import Cell, Months, checksum, months_apart
from warehouse.publishing.recording import Recording, closed_error
from warehouse.publishing.reworking import rework_movements
from warehouse.publishing.staging import RUN_SCHEMAS, STORAGE, Publication, attach, log_runs, publication
from warehouse.publishing.upgrade import readable_database
from warehouse.workspace import Workspace

# The portfolio, the name of the check, and an example.
Finding = tuple[str | None, str, str]


def publish(
    workspace: Workspace,
    config: Config,
    parts: list[str],
    notes: dict[str, str | None],
    keeps_later: bool,
    findings: list[Finding] | None = None,
) -> bool:
    """Publish the build database. `notes` are the columns of `runs` that dbt could not know.

    `findings` join `data_quality`, and those of publishing itself are added to the list. With `keeps_later`, a month
    before the published one goes into the history alone, and this returns False.
    """
    findings = [] if findings is None else findings
    with publication(workspace, config) as change:
        connection, months, file = change.connection, change.months, change.folder / "run.duckdb"
        attach(connection, workspace.build_database, "source")
        connection.execute(f"attach {literal(file)} as run {STORAGE}")
        # Each statement would otherwise wait for the disk, and there is one for every column's comment.
        connection.execute("begin")
        made = _copy_build(connection, parts)
        connection.execute("commit")
        for column, value in notes.items():
            connection.execute(f"update run.marts.runs set {column} = ?", [value])
        as_of = as_of_months(connection, "run")
        later = "from log where is_current and as_of_month > cast(? as date)"
        is_history_only = keeps_later and bool(connection.execute(later, [as_of[None]]).fetchall())
        log_runs(connection, "run")
        run = _described(connection, made, as_of)
        recording = Recording(connection, months, "run", made, as_of)
        if not workspace.is_preview:
            findings += _withdraw_phantoms(connection, months)
        changed = recording.changed_portfolios(may_change_closed=workspace.is_preview)
        findings += [
            (name, "published_month_changed", str(as_of[name])[:7]) for name in changed if not workspace.is_preview
        ]
        _add_findings(connection, findings)
        recording.record(run, changed, may_change_closed=workspace.is_preview)
        editions = [months.editions.get(name or "", {}).get(month or "") for name, month in as_of.items()]
        inputs = [run["run"][key] for key in ("input_hashes", "settings", "parts", "as_of_month", "code_hash")]
        if not is_history_only:
            months.runs[run["run_id"]] = checksum([editions, inputs])
        if not workspace.is_preview:
            _rework(change, as_of)
        connection.execute("create table run.meta.run as select ? as details", [json.dumps(run)])
        connection.execute(
            "insert into run.marts.runs by name select * replace (false as is_current) from log where run_id <> ?",
            [run["run_id"]],
        )
        connection.execute("detach run")
        change.commit(*((change.current_run(), str(months.current_run)) if is_history_only else (file, run["run_id"])))
    return not is_history_only


def as_of_months(connection: DuckDBPyConnection, database: str) -> dict[str | None, str | None]:
    """Each portfolio's month, and under None the run's."""
    query = f"""
        select portfolio, cast(as_of_month as varchar) from {database}.marts.portfolios
        union all select null, cast(as_of_month as varchar) from {database}.marts.runs where is_current
    """
    return dict(connection.execute(query).fetchall())


def _copy_build(connection: DuckDBPyConnection, parts: list[str]) -> list[str]:
    """Fill the database `run`, and return the product's tables that this build made."""
    for schema in (*RUN_SCHEMAS, "meta"):
        connection.execute(f"create schema run.{schema}")
    connection.execute(f"create table run.meta.format as select {FORMAT_VERSION} as version")
    # A dbt project's database may have the user's tables in these schemas too.
    ours = [
        (schema, table)
        for schema in RUN_SCHEMAS[:3]
        for table in table_names(connection, "source", schema)
        if table in node_names()
    ]
    for schema, table in ours:
        copy_table(connection, ("source", schema, table), ("run", schema, table))
    for table in table_names(connection, "source", "own_marts"):
        copy_table(connection, ("source", "own_marts", table), ("run", "marts", table))
    for table in {model.name for model in models_with("is_traced")} & set(table_names(connection, "source", "work")):
        copy_table(connection, ("source", "work", table), ("run", "trace", table))
    if parts != list(NEEDS) and (earlier := table_names(connection, "previous", "marts")):
        # After a partial build, the marts that it did not make stay, and are marked as stale.
        unbuilt = [mart for mart in earlier if mart not in table_names(connection, "run", "marts")]
        for mart in unbuilt:
            copy_table(connection, ("previous", "marts", mart), ("run", "marts", mart))
        connection.execute("update run.marts.runs set stale_marts = ?", [",".join(unbuilt) or None])
        connection.execute(
            "insert into run.marts.data_quality by name from previous.marts.data_quality "
            "where part <> 'always' and not list_contains(?, part)",
            [parts],
        )
    return [table for _, table in ours]


def _described(connection: DuckDBPyConnection, made: list[str], as_of: dict[str | None, str | None]) -> dict[str, Any]:
    """What is kept of a run beside its figures: its basis, and the months that its movements opened from."""
    [(text,)] = connection.execute("select to_json(own) from run.marts.runs as own").fetchall()
    row, basis = json.loads(text), basis_of(connection, "source")
    query = (
        "select portfolio, mart, cast(to_month as varchar), [cast(from_month as varchar), edition] "
        "from source.landing.openings"
    )
    landed = {tuple(keys): opening for *keys, opening in connection.execute(query).fetchall()}
    opened = {
        portfolio: {
            opening: [*landed.get((portfolio, opening, month), [None, None]), basis["accounting"]["financial_year_end"]]
            for opening, (mart, _) in OPENINGS.items()
            if mart in made and opening != "snapshots"
        }
        for portfolio, month in as_of.items()
        if portfolio
    }
    return {"run_id": row["run_id"], "started_at": row["started_at"], "run": row, "opened": opened, **basis}


def _withdraw_phantoms(connection: DuckDBPyConnection, months: Months) -> list[Finding]:
    """A month that stands apart from the others, and that the files no longer reach, came from a wrong date."""
    query = """
        select portfolio, cast(last_data_month + to_months(step_months) as date)::varchar, step_months
        from source.work.int_portfolios where requested_as_of is null or is_ledger_cut
    """
    withdrawn: list[Finding] = []
    for portfolio, next_month, step in connection.execute(query).fetchall():
        published = months.published("portfolios", portfolio)
        for before, month in zip([None, *published], published, strict=False):
            stands_apart = before is None or months_apart(before, month) > step
            if next_month and month > next_month and stands_apart and not months.is_frozen(month):
                months.withdraw(cell for cell in months.cells if cell[1:] == (portfolio, month))
                withdrawn.append((portfolio, "month_withdrawn", month[:7]))
    standing = {cell.month for cell in months.cells if cell.portfolio}
    gone = {f"{month}-01" for *_, month in withdrawn} - standing
    months.withdraw(cell for cell in months.cells if cell.month in gone)
    return withdrawn


def _add_findings(connection: DuckDBPyConnection, findings: Sequence[Finding]) -> None:
    names, *columns = (
        seed_column("messages", column) for column in ("check_name", "severity", "message", "answered_by")
    )
    messages = dict(zip(names, zip(*columns, strict=True), strict=True))
    for portfolio, check in dict.fromkeys(finding[:2] for finding in findings):
        examples = [example for *key, example in findings if key == [portfolio, check]]
        connection.execute(
            "insert into run.marts.data_quality (part, portfolio, check_name, affected, examples, severity, finding, "
            "answered_by) values ('always', ?, ?, ?, ?, ?, ?, nullif(?, ''))",
            [portfolio, check, len(examples), "; ".join(examples[:3]), *messages[check]],
        )


def _rework(change: Publication, as_of: dict[str | None, str | None]) -> None:
    rework_movements(change.connection, change.workspace, change.months, min(filter(None, as_of.values()), default=""))


def restore(workspace: Workspace, run_id: str | None) -> str:
    """Publish a kept run again: by default the one before the current, or the current if its database is damaged.

    What later runs published for its month and for later ones is withdrawn. Earlier months stay.
    """
    with workspace.locked(), publication(workspace, load_config(workspace.config_file)) as change:
        connection, months = change.connection, change.months
        runs = [name for (name,) in connection.execute("select run_id from log order by started_at desc").fetchall()]
        if not runs:
            raise LgdError(f"Nothing is published at {workspace.published_database} yet. Run `lgd build` first.")
        kept = [name for name in runs if workspace.kept_run(name).is_file()]
        is_sound = readable_database(workspace) == workspace.published_database
        before = runs[runs.index(months.current_run) + is_sound :] if months.current_run in runs else runs
        chosen = run_id or next((name for name in before if name in kept), None)
        if chosen is None or chosen not in kept:
            wanted = f"The run {shown(run_id)} is not kept" if run_id else "No earlier run is kept"
            raise LgdError(f"{wanted}. Those that are, newest first: {', '.join(kept) or 'none'}. See marts.runs.")
        check_format(workspace.kept_run(chosen))
        attach(connection, workspace.kept_run(chosen), "run")
        if chosen != months.current_run:
            _bring_back(change)
        connection.execute("detach run")
        change.commit(workspace.kept_run(chosen), chosen)
    return str(chosen)


def _bring_back(change: Publication) -> None:
    connection, months = change.connection, change.months
    [(text,)] = connection.execute("select to_json(own) from run.marts.runs as own where is_current limit 1").fetchall()
    run, as_of = json.loads(text), as_of_months(connection, "run")
    stale = (run["stale_marts"] or "").split(",")
    run = {key: run.get(key) for key in ("run_id", "started_at", "calibration")}
    if "run" in table_names(connection, "run", "meta"):
        run = json.loads(connection.execute("select details from run.meta.run").fetchall()[0][0])
    made = [
        table for schema in RUN_SCHEMAS[:2] for table in table_names(connection, "run", schema) if table not in stale
    ]
    recording = Recording(connection, months, "run", made, as_of)
    changed = recording.changed_portfolios()
    later: list[Cell] = []
    for cell, piece in months.cells.items():
        month = as_of.get(cell.portfolio, as_of[None]) or ""
        if (cell.month or "") >= month and months.pieces[piece]["started_at"] > run["started_at"]:
            if not months.is_frozen(cell.month):
                later.append(cell)
            elif cell.month != month or cell.portfolio not in as_of:
                raise closed_error(
                    months,
                    cell.portfolio or next(filter(None, as_of), None),
                    cell.month,
                    "its figures would be withdrawn",
                )
    months.withdraw(later)
    recording.record(run, changed)
    _rework(change, as_of)
