"""`lgd workbook`: a closed month's tables, from its sealed files, as one workbook for the auditor."""

import json
from collections.abc import Iterator
from datetime import date
from itertools import chain
from pathlib import Path
from typing import Any

import duckdb
from duckdb import DuckDBPyConnection

from warehouse.core.declared import declared, models_with
from warehouse.errors import LgdError
from warehouse.publishing.replace import replace_file
from warehouse.publishing.seals import read_record, verify_files
from warehouse.publishing.upgrade import open_months
from warehouse.publishing.workbook import Sheet, write_sheets
from warehouse.workspace import Workspace

_FIRST = ("allowance_movements", "journal", "ledger_reconciliation", "ecl_totals", "credit_quality")
_ALSO = ("parallel_run", "data_quality")
_ROWS_OF_A_SHEET = 1_000_000


def write_close(workspace: Workspace, month: date, target: Path | None = None) -> Path:
    target, day = target or workspace.published / f"close_{month:%Y-%m}.xlsx", month.isoformat()
    with workspace.locked(), duckdb.connect() as connection:
        months = open_months(workspace)
        close = next((close for close in months.standing_closes if close["month"] == day), None)
        if close is None:
            raise LgdError(
                f"{day[:7]} is not closed. Run `lgd close {day[:7]} --by WHO` first. See marts.closed_months."
            )
        verify_files(workspace, months)
        sheets, described = _cover(read_record(workspace, close) | {"checksum": close["checksum"]}), []
        for table in dict.fromkeys([*_FIRST, *(model.name for model in models_with("is_sealed")), *_ALSO]):
            if cells := [cell for cell in months.cells if (cell.table, cell.month) == (table, day)]:
                sheets |= dict(_sheets(connection, table, months.rows(cells)))
                model = declared(table)
                described += [
                    (table, None, model.description),
                    *((table, name, text) for name, _, text in model.columns),
                ]
        sheets["columns"] = (["sheet", "column", "meaning"], described)
        draft = target.with_name(f".{target.name}.draft")
        try:
            with draft.open("wb") as out:
                write_sheets(sheets, out)
            replace_file(draft, target)
        finally:
            draft.unlink(missing_ok=True)
    return target


def _cover(record: dict[str, Any]) -> dict[str, Sheet]:
    shown = (
        "month",
        "version",
        "by",
        "at",
        "note",
        "run_id",
        "code_version",
        "code_hash",
        "checksum",
        "previous_checksum",
    )
    facts = [({"by": "closed_by", "at": "closed_at (UTC)"}.get(name, name), record[name]) for name in shown]
    facts += [(f"allowance of {portfolio}", float(amount)) for portfolio, amount in record["allowances"].items()]
    runs = record["runs"]
    facts += [(name, run.get(name)) for run in runs for name in ("calibration", "calibration_checksum", "overridden")]
    settings = [
        (portfolio, key, value if isinstance(value, str) else json.dumps(value))
        for run in runs
        for portfolio, own in (run["resolved_settings"] or {}).items()
        for key, value in own.items()
    ]
    files = [
        (file["source_file"], file["sha256"]) for run in runs for file in json.loads(run.get("input_hashes") or "[]")
    ]
    return {
        "close": (["item", "value"], facts),
        "settings": (["portfolio", "setting", "value"], settings),
        "input_files": (["file", "sha256"], files),
    }


def _sheets(connection: DuckDBPyConnection, table: str, rows: str) -> Iterator[tuple[str, Sheet]]:
    """A table that is too long for one sheet goes on in the next."""
    [(count,)] = connection.execute(f"select count(*) from {rows}").fetchall()
    for number, first in enumerate(range(0, max(count, 1), _ROWS_OF_A_SHEET), 1):
        result = connection.cursor().execute(f"from {rows} limit {_ROWS_OF_A_SHEET} offset {first}")
        batches = iter(lambda result=result: result.fetchmany(10_000), [])  # type: ignore[misc]
        yield (
            table + f" {number}" * (number > 1),
            ([name for name, *_ in result.description], chain.from_iterable(batches)),
        )
