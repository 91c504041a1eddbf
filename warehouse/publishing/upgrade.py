"""Find a workspace's stored months. Format 1 kept them only inside the database, so they are taken out of it."""

import shutil
from contextlib import suppress
from pathlib import Path
from uuid import uuid4

from duckdb import DuckDBPyConnection

from warehouse.core.declared import models_with
from warehouse.database.sql import identifier, literal
from warehouse.errors import LgdError
from warehouse.publishing.copying import described_columns, table_comment, table_names
from warehouse.publishing.format import DamagedError, open_published
from warehouse.publishing.months import INDEX, NEXT_INDEX, Cell, Layout, Months, checksum, is_one_of
from warehouse.publishing.replace import stamp
from warehouse.workspace import Workspace


def open_months(workspace: Workspace) -> Months:
    """Nothing under `published` is written, so that a preview or a failed build leaves it as it was."""
    main = workspace.main
    folders, named = [main.months, main.private / "upgraded"], None
    with suppress(DamagedError):
        named = _named_index(main.published_database)
    for name in (NEXT_INDEX, INDEX):
        if (main.months / name).exists():
            months = Months.read(main.months / name, folders)
            if named and named[1] == checksum(months.content()):
                return months
    if (main.months / INDEX).exists():
        if named and named[0] >= months.number:
            raise LgdError(f"{main.months / INDEX} is not the one that was published. Put it back from a backup.")
        return months
    database = readable_database(main)
    return _taken_from(database, folders) if database else Months(folders)


def _named_index(database: Path) -> tuple[int, str] | None:
    if not database.exists():
        return None
    with open_published(database) as connection:
        if "months" not in table_names(connection, "lgd", "meta"):
            return None
        [(number, digest)] = connection.execute("select number, checksum from meta.months").fetchall()
        return number, digest


def readable_database(workspace: Workspace) -> Path | None:
    """The published one or, if that is damaged, the latest kept run that is not."""
    if not workspace.published_database.exists():
        return None
    kept = sorted(workspace.published.glob("runs/*.duckdb"), key=lambda path: -path.stat().st_mtime_ns)
    for database in (workspace.published_database, *kept):
        with suppress(DamagedError), open_published(database):
            return database
    return None


def _taken_from(database: Path, folders: list[Path]) -> Months:
    folder = folders[1]
    index = folder / f"{checksum(stamp(database))}.json"
    with suppress(LgdError, OSError):
        months = Months.read(index, folders)
        if all(months.file(cell).stat().st_size for cell in months.cells):
            return months
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    months, tag = Months(folders), uuid4().hex[:8]
    with open_published(database) as connection:
        marts = table_names(connection, "lgd", "marts")
        if "closed_months" in marts and connection.execute("from marts.closed_months").fetchall():
            raise LgdError(f"{folders[0]} is gone, with the files of closed months. Put it back from a backup.")
        query = "select run_id, cast(started_at as varchar), is_current from marts.runs"
        runs = connection.execute(query).fetchall()
        months.current_run = next((run_id for run_id, _, is_current in runs if is_current), None)
        tables = [("history", table, "as_of_month") for table in table_names(connection, "lgd", "history")]
        tables += [(m.layer, m.name, m.meta["accumulates_by"]) for m in models_with("accumulates_by", ...)]
        for schema, table, month_column in tables:
            if columns := described_columns(connection, ("lgd", schema, table)):
                comment = table_comment(connection, ("lgd", schema, table))
                months.layouts[table] = Layout(schema, month_column, comment, [list(column) for column in columns])
                _take_table(connection, months, table, tag)
    started = {run_id: started_at for run_id, started_at, _ in runs}
    for piece in months.pieces.values():
        piece["started_at"] = started.get(piece["run_id"], "")
    months.write(index)
    return months


def _take_table(connection: DuckDBPyConnection, months: Months, table: str, tag: str) -> None:
    layout = months.layouts[table]
    month, portfolio, run, calibration = (
        f"cast({name} as varchar)" if name in layout.names else "null::varchar"
        for name in (layout.month_column, "portfolio", "run_id", "calibration")
    )
    source = f"{layout.schema}.{identifier(table)}"
    cells = f"select {month} m, {portfolio} p, max({run}) r, max({calibration}) c from {source} group by all"
    for as_of, run_id, applied, portfolios in connection.execute(
        f"select m, r, c, list(p) from ({cells}) group by all"
    ).fetchall():
        piece = f"{(as_of or 'undated')[:7]}.{checksum([run_id, applied, as_of])[:8]}.{tag}"
        (folder := months.folders[1] / piece).mkdir(exist_ok=True)
        months.pieces[piece] = {"month": as_of, "run_id": run_id, "calibration": applied}
        rows = f"from {source} where {is_one_of(month, [as_of])} and {is_one_of(portfolio, portfolios)}"
        connection.execute(f"copy ({rows}) to {literal(folder / f'{table}.parquet')} (compression zstd)")
        months.cells |= {Cell(table, name, as_of): piece for name in portfolios}
