"""Run dbt as a subprocess, since in-process it keeps the database locked."""

import json
import os
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from warehouse.workspace import Workspace

# Ending dbt with its parent keeps a killed build from holding the database against the next one.
_DBT = """
import os, sys, threading
threading.Thread(target=lambda: (os.read(0, 1), os._exit(1)), daemon=True).start()
from dbt.cli.main import cli
cli(sys.argv[1:], prog_name="dbt")
"""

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


def run_dbt(
    workspace: Workspace,
    environment: dict[str, str],
    arguments: list[str],
    progress: Callable[[int, int], None],
) -> list[Failure]:
    """Run one dbt command in the workspace, and return what failed."""
    project = workspace.dbt_project.relative_to(workspace.root).as_posix()
    # The user's own DBT_ variables are meant for their other projects.
    inherited = {k: v for k, v in os.environ.items() if not k.startswith("DBT_") or k.startswith("DBT_ENV_")}
    command = [
        sys.executable,
        "-P",
        "-c",
        _DBT,
        *arguments,
        "--project-dir",
        project,
        "--profiles-dir",
        project,
    ]
    failures: list[Failure] = []
    remarks: list[str] = []
    finished = 0
    with subprocess.Popen(
        [*command, "--log-format", "json", "--log-format-file", "text", "--no-use-colors"],
        cwd=workspace.root,
        env=inherited | environment | _FIXED_ENVIRONMENT,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    ) as process:
        assert process.stdout is not None
        for line in process.stdout:
            info, data = _event(line)
            if info["name"] in ("LogModelResult", "LogTestResult", "LogSeedResult"):
                finished += 1
                progress(finished, data.get("total") or data.get("num_models") or finished)
            elif info["name"] in ("RunResultError", "RunResultErrorNoMessage"):
                failures.append(Failure(data.get("node_info", {}).get("unique_id", ""), info["msg"].strip()))
            elif info["level"] == "error" and info["name"] != "MainStackTrace":
                remarks.append(info["msg"].strip())
        process.wait()
    if process.returncode and not failures:
        failures.append(Failure("", "\n".join(remarks[:20]) or f"dbt ended with status {process.returncode}."))
    return failures


def _event(line: str) -> tuple[dict[str, Any], dict[str, Any]]:
    try:
        event = json.loads(line)
        return event["info"], event.get("data", {})
    except (ValueError, KeyError, TypeError):
        return {"name": "", "level": "error", "msg": line}, {}
