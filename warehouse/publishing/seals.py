"""The record of each close and reopening. Each has the hashes of its files, and the checksum of the record before."""

import hashlib
import json
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from warehouse.core.declared import models_with
from warehouse.database.sql import identifier
from warehouse.errors import LgdError
from warehouse.publishing.copying import table_names
from warehouse.publishing.format import open_published
from warehouse.publishing.history import covering
from warehouse.publishing.months import Months, checksum
from warehouse.publishing.recording import differ
from warehouse.publishing.replace import replace_file, stamp
from warehouse.workspace import Workspace


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def events(months: Months) -> list[dict[str, Any]]:
    """The closes and reopenings, in their order."""
    every = [*months.closes, *(close["reopened"] for close in months.closes if "reopened" in close)]
    return sorted(every, key=lambda event: event["number"])


def write_record(
    workspace: Workspace, months: Months, summary: dict[str, Any], details: dict[str, Any]
) -> dict[str, Any]:
    """Return what the index keeps of it. Until an index that names it is published, the file counts for nothing."""
    earlier = events(months)
    chained = {"number": len(earlier) + 1, "previous_checksum": earlier[-1]["checksum"] if earlier else None}
    record = summary | chained | details
    name = f"{chained['number']:04}.{summary['event']}.{summary['month'][:7]}.json"
    workspace.closes.mkdir(exist_ok=True)
    (draft := workspace.closes / ".draft").write_text(
        json.dumps(record | {"checksum": checksum(record)}, indent=1), encoding="utf-8"
    )
    replace_file(draft, workspace.closes / name)
    return summary | chained | {"record": name, "checksum": checksum(record)}


def read_record(workspace: Workspace, event: dict[str, Any]) -> dict[str, Any]:
    path = workspace.main.closes / event["record"]
    with suppress(OSError, ValueError, KeyError, TypeError, AttributeError):
        record: dict[str, Any] = json.loads(path.read_bytes())
        if record.pop("checksum") == checksum(record) == event["checksum"]:
            return record
    raise _edited(path, event)


def _edited(path: Path, close: dict[str, Any]) -> LgdError:
    return LgdError(
        f"{path} has been edited or removed since {close['month'][:7]} was closed. Put it back from a backup. "
        "To change a closed month, use `lgd reopen`."
    )


def sealed_files(workspace: Workspace, months: Months) -> list[Path]:
    """Those of reopened closes too, which stay on record."""
    return [workspace.months / name for close in months.closes for name in read_record(workspace, close)["files"]]


def remove_unrecorded(workspace: Workspace, months: Months) -> None:
    named = {event["record"] for event in events(months)}
    for path in workspace.closes.glob("[0-9][0-9][0-9][0-9].*.json"):
        if path.name not in named:
            path.unlink()


def verify_files(workspace: Workspace, months: Months, trusts_stamps: bool = False) -> None:
    """With `trusts_stamps`, only the files whose size or time has changed are hashed again."""
    cache, known = workspace.private / "verified.json", {}
    with suppress(OSError, ValueError, TypeError):
        known = dict(json.loads(cache.read_bytes())) if trusts_stamps else {}
    records, stamps = {event["number"]: read_record(workspace, event) for event in events(months)}, {}
    for close in months.standing_closes:
        for name, digest in records[close["number"]]["files"].items():
            path = workspace.main.months / name
            stamps[name] = [digest, *stamp(path)] if path.is_file() else None
            if not stamps[name] or (known.get(name) != stamps[name] and sha256(path) != digest):
                raise _edited(path, close)
    if stamps:
        cache.write_text(json.dumps(stamps), encoding="utf-8")


def edited_tables(workspace: Workspace, months: Months) -> Iterator[str]:
    """The tables of the published database whose closed months are not as they were sealed."""
    if not (months.last_closed and workspace.published_database.exists()):
        return
    with open_published(workspace.published_database) as connection:
        for table in (model.name for model in models_with("is_sealed") if model.name in months.layouts):
            layout = months.layouts[table]
            cells = [
                cell for cell in months.cells if cell.table == table and cell.portfolio and months.is_frozen(cell.month)
            ]
            name = f"{layout.schema}.{identifier(table)}"
            if table not in table_names(connection, "lgd", layout.schema) or (
                cells
                and differ(
                    connection, f"(from {name} where {covering(cells, layout)})", months.rows(cells), is_exact=True
                )
            ):
                yield f"{layout.schema}.{table}"


def closed_months(months: Months) -> list[dict[str, Any]]:
    """The rows of the mart."""
    return [
        {
            name: close[name]
            for name in (
                "month",
                "version",
                "note",
                "allowance",
                "code_version",
                "code_hash",
                "checksum",
                "previous_checksum",
            )
        }
        | {
            "closed_by": close["by"],
            "closed_at": close["at"],
            "run_id": close["run_id"],
            "status": "reopened" if reopened else "closed",
        }
        | {"reopened_by": reopened.get("by"), "reopened_at": reopened.get("at"), "reason": reopened.get("reason")}
        for close in months.closes
        for reopened in [close.get("reopened", {})]
    ]
