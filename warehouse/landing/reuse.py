"""Whether the last build's database would come out the same again."""

import hashlib
import json
from contextlib import suppress
from typing import Any

from warehouse.core.shipped import code_fingerprint
from warehouse.workspace import Workspace


def fingerprint(inputs: Any) -> str:
    return hashlib.sha256(json.dumps([code_fingerprint(), inputs], default=str).encode()).hexdigest()


def _state(workspace: Workspace, inputs: str) -> str:
    """Any write to the database, by plain dbt or by hand, changes it."""
    files = sorted(workspace.private.glob(f"{workspace.build_database.name}*"))
    stamps = [(path.name, path.stat().st_size, path.stat().st_ctime_ns) for path in files if path.is_file()]
    return json.dumps([inputs, stamps])


def record_built(workspace: Workspace, inputs: str) -> None:
    (workspace.private / "built.json").write_text(_state(workspace, inputs), encoding="utf-8")


def take_built(workspace: Workspace, inputs: str) -> bool:
    """Whether it was built whole from these inputs. The record is gone until a build has ended well again."""
    record = workspace.private / "built.json"
    with suppress(FileNotFoundError):
        was_built = record.read_bytes() == _state(workspace, inputs).encode()
        record.unlink()
        return was_built
    return False
