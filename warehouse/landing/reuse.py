"""What the last build's database was made from, so that the next build redoes only what has changed."""

import hashlib
import json
import shutil
from contextlib import suppress
from pathlib import Path
from typing import Any

from warehouse.core.shipped import code_fingerprint
from warehouse.workspace import Workspace


def fingerprint(inputs: Any) -> str:
    return hashlib.sha256(json.dumps([code_fingerprint(), inputs], default=str).encode()).hexdigest()


def _files(workspace: Workspace) -> list[Path]:
    database = workspace.build_database
    return sorted(path for path in database.parent.glob(f"{database.name}*") if path.is_file())


def _stamps(workspace: Workspace) -> list[list[Any]]:
    """Any write to the database, by plain dbt or by hand, changes them."""
    return [[path.name, path.stat().st_size, path.stat().st_ctime_ns] for path in _files(workspace)]


def record_built(workspace: Workspace, inputs: str, tables: dict[str, str] | None = None) -> None:
    """`inputs` is the fingerprint of the loan files and the parts, and `tables` has that of each small table."""
    record = {"inputs": inputs, "tables": tables or {}, "stamps": _stamps(workspace)}
    (workspace.work / "built.json").write_text(json.dumps(record), encoding="utf-8")


def _record(workspace: Workspace) -> dict[str, Any] | None:
    with suppress(FileNotFoundError, ValueError, TypeError, KeyError):
        record: dict[str, Any] = json.loads((workspace.work / "built.json").read_bytes())
        return record if record["stamps"] == _stamps(workspace) else None
    return None


def take_record(workspace: Workspace, inputs: str) -> dict[str, str] | None:
    """The small tables' fingerprints, if it was built whole from these inputs. They go until a build ends well."""
    record = _record(workspace)
    (workspace.work / "built.json").unlink(missing_ok=True)
    return record["tables"] if record and record["inputs"] == inputs else None


def start_preview(preview: Workspace, main: Workspace | None = None) -> None:
    """Start from a copy of the last build, and its fits."""
    main = main or preview.main
    shutil.rmtree(preview.work, ignore_errors=True)
    preview.work.mkdir(parents=True)
    if main.fits.is_dir():
        shutil.copytree(main.fits, preview.fits)
    record = _record(main)
    # A dbt project's database holds its snapshots, which its models may read.
    for path in _files(main) if record or main.is_dbt_project else ():
        shutil.copyfile(path, preview.work / path.name)
    if record:
        record_built(preview, record["inputs"], record["tables"])
