"""Run dbt as a subprocess, since in-process it keeps the database locked."""

import json
import os
import re
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from warehouse.core.processes import tethered
from warehouse.workspace import PACKAGE_FOLDER, Workspace

_DBT = 'from dbt.cli.main import cli; cli(sys.argv[1:], prog_name="dbt")'
# dbt makes millions of objects that live on. Looking for garbage among them takes a fifth of a small build.
_COLLECT_RARELY = "import atexit, gc; gc.set_threshold(200_000); atexit.register(gc.freeze)\n"
_SHORTCUTS = "from warehouse.dbt.shortcuts import take_shortcuts; take_shortcuts({templates!r})\n"
# Logging every statement would take a tenth of a small build. dbt keeps the compiled SQL under target/ anyway.
_LOGGING = (
    *("--log-format", "json", "--log-level", "info"),
    *("--log-format-file", "text", "--log-level-file", "info", "--no-use-colors"),
)
_OF_THE_WHOLE_WORKSPACE = ("deps", "parse", "docs")
# A profile of the user's may read any variable. These would hide dbt's events, or build less than the real thing.
_DERAILING = re.compile(
    r"DBT_(ENGINE_)?(QUIET|LOG_.*|TARGET_PATH|EMPTY|SAMPLE|EVENT_TIME_.*|.*RESOURCE_TYPES|DEFER.*|.*STATE.*)"
)
_FIXED_ENVIRONMENT = {
    "DO_NOT_TRACK": "1",
    "PYTHONUTF8": "1",
    "PYTHONUNBUFFERED": "1",
    # The models' matrices are small, and threads that spin while they wait slow a shared machine to a crawl.
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
}


@dataclass(frozen=True)
class Failure:
    node: str
    message: str
    # For a data test: the table that holds its failing rows, and what it advises.
    relation: str | None = None
    remedy: str | None = None
    # Its `meta` says that its rows are messages to the user.
    refuses: bool = False

    @property
    def package(self) -> str:
        return self.node.split(".")[1]

    @property
    def name(self) -> str:
        return self.node.split(".")[2]

    @property
    def has_found_rows(self) -> bool:
        return self.node.startswith("test.") and self.message.startswith("Got ")

    @property
    def is_refusal(self) -> bool:
        return self.has_found_rows and self.refuses

    @property
    def is_overridable(self) -> bool:
        """A data test that found rows. Invalid input and broken models leave no figures to publish."""
        return self.has_found_rows and not self.is_refusal


def run_dbt(
    workspace: Workspace,
    environment: dict[str, str],
    arguments: list[str],
    progress: Callable[[int, int], None] = lambda done, total: None,
    code: str | None = None,
    is_theirs: bool = False,
) -> list[Failure]:
    """Run one dbt command, and return what failed. `code` starts dbt in another way.

    It runs in the product's project, unless it `is_theirs` or is about the whole workspace.
    """
    is_theirs = workspace.is_dbt_project and (is_theirs or arguments[0] in _OF_THE_WHOLE_WORKSPACE)
    # Each root project keeps its own parse.
    target = workspace.dbt_project / ("target_product" if workspace.is_dbt_project and not is_theirs else "target")
    outputs = {"DBT_TARGET_PATH": str(target), "DBT_LOG_PATH": str(workspace.dbt_project / "logs")}
    folders = ["--project-dir", "." if is_theirs else PACKAGE_FOLDER]
    if is_theirs and workspace.has_own_profile:
        inherited = {name: value for name, value in os.environ.items() if not _DERAILING.fullmatch(name)}
    else:
        # The user's own DBT_ variables are meant for their other projects.
        inherited = {k: v for k, v in os.environ.items() if not k.startswith("DBT_") or k.startswith("DBT_ENV_")}
        # Only the package's profile leads to a preview's database.
        folders += ["--profiles-dir", "." if is_theirs and not workspace.is_preview else PACKAGE_FOLDER]
    start = _COLLECT_RARELY + _SHORTCUTS.format(templates=f"{PACKAGE_FOLDER}/{target.name}/templates.marshal")
    command = tethered(start + (code or _DBT), *arguments, *folders)
    failures: list[Failure] = []
    remarks: list[str] = []
    finished = 0
    with subprocess.Popen(
        [*command, *_LOGGING],
        cwd=workspace.root,
        env=inherited | outputs | environment | _FIXED_ENVIRONMENT,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    ) as process:
        assert process.stdout is not None
        for line in process.stdout:
            info, data = _event(line)
            if info["name"] in ("LogModelResult", "LogTestResult", "LogSeedResult", "LogSnapshotResult"):
                finished += 1
                progress(finished, data.get("total") or data.get("num_models") or finished)
            elif info["name"] in ("RunResultError", "RunResultErrorNoMessage"):
                node = data.get("node_info", {})
                relation, meta = node.get("node_relation", {}).get("relation_name"), node.get("meta", {})
                name, message = node.get("unique_id", ""), info["msg"].strip()
                failures.append(Failure(name, message, relation, meta.get("remedy"), bool(meta.get("refuses"))))
            elif info["level"] == "error" and info["name"] != "MainStackTrace":
                remarks.append(info["msg"].strip())
        process.wait()
    if process.returncode and not failures:
        failures.append(Failure("", "\n".join(remarks[-20:]) or f"dbt ended with status {process.returncode}."))
    return failures


def _event(line: str) -> tuple[dict[str, Any], dict[str, Any]]:
    try:
        event = json.loads(line)
        return event["info"], event.get("data", {})
    except (ValueError, KeyError, TypeError):
        return {"name": "", "level": "error", "msg": line}, {}
