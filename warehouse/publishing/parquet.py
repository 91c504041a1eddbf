"""The published tables as Parquet files: one for each mart, and a folder for each table of `reporting`."""

import json
import os
from collections import defaultdict
from contextlib import suppress
from pathlib import Path
from typing import Any

from duckdb import DuckDBPyConnection

from warehouse.database.sql import identifier, literal
from warehouse.publishing.copying import relation_names, table_names
from warehouse.publishing.format import FORMAT_VERSION
from warehouse.publishing.history import listed_cells
from warehouse.publishing.months import checksum, is_one_of
from warehouse.publishing.replace import flush, stamp

# What each month's file was made from, so that the next publication can tell whether it still holds.
_RECORD = "reporting/.months.json"


def whole_file(folder: Path, table: str) -> Path:
    """The one file of a table of `reporting` that is not split by month."""
    return folder / "reporting" / table / "all.parquet"


def write_parquet(connection: DuckDBPyConnection, folder: Path, published: Path, run_id: str) -> None:
    """From the database `staged`. A month that has not changed is linked from the folder that is `published` now."""

    def write(rows: str, file: Path, options: str = "") -> None:
        marks = f"kv_metadata {{lgd_format_version: '{FORMAT_VERSION}', lgd_run_id: {literal(run_id)}}}"
        connection.execute(f"copy (from {rows}) to {literal(file)} (format parquet, {marks}{options})")
        flush(file)

    for mart in table_names(connection, "staged", "marts"):
        write(f"staged.marts.{identifier(mart)}", folder / f"{mart}.parquet")
    months: dict[str, dict[str | None, list[Any]]] = defaultdict(lambda: defaultdict(list))
    for cell, piece in listed_cells(connection, "staged", "fact_cells").items():
        months[cell.table][cell.month].append([cell.portfolio, piece])
    earlier, record = _read_record(published), {}
    for table in relation_names(connection, "staged", "reporting"):
        rows = f"staged.reporting.{identifier(table)}"
        whole_file(folder, table).parent.mkdir(parents=True)
        if not months[table]:
            write(rows, whole_file(folder, table), ", compression zstd")
        for month, pieces in months[table].items():
            name, made_from = f"reporting/{table}/{(month or 'undated')[:7]}.parquet", checksum(sorted(pieces))
            if not _link(published / name, folder / name, made_from, earlier.get(name)):
                write(f"{rows} where {is_one_of('month', [month])}", folder / name, ", compression zstd")
            record[name] = [made_from, *stamp(folder / name)]
    if record:
        (folder / _RECORD).write_text(json.dumps(record), encoding="utf-8")


def _read_record(published: Path) -> dict[str, Any]:
    with suppress(OSError, ValueError, TypeError):
        return dict(json.loads((published / _RECORD).read_bytes()))
    return {}


def _link(old: Path, new: Path, made_from: str, recorded: Any) -> bool:
    """Only a file that nobody has edited, and only where the file system has links."""
    with suppress(OSError):
        if recorded == [made_from, *stamp(old)]:
            os.link(old, new)
            return True
    return False
