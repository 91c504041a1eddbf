"""How the last refresh ended, kept where monitoring can read it, and the alarm that a failure raises."""

import json
import os
import shlex
import subprocess
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from typing import Any

from flows.webhook import post
from warehouse.config.loader import salvage_config
from warehouse.errors import LgdError
from warehouse.publishing.replace import replace_file
from warehouse.workspace import Workspace

_ALARM_SECONDS = 60


def last_outcome(workspace: Workspace) -> dict[str, Any]:
    try:
        return dict(json.loads(workspace.last_refresh.read_bytes()))
    except (FileNotFoundError, ValueError):
        return {}


def _keep(workspace: Workspace, outcome: dict[str, Any]) -> None:
    workspace.private.mkdir(exist_ok=True)
    draft = workspace.last_refresh.with_suffix(f".{os.getpid()}")
    draft.write_text(json.dumps(outcome, indent=2), encoding="utf-8")
    replace_file(draft, workspace.last_refresh)


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


@contextmanager
def reported(workspace: Workspace, say: Callable[[str], None]) -> Iterator[None]:
    """A run that is killed stays `running`."""
    with failure_reported(workspace, say) as outcome:
        _keep(workspace, outcome)
        yield
    _keep(workspace, outcome | {"status": "succeeded", "finished_at": _now()})


@contextmanager
def failure_reported(workspace: Workspace, say: Callable[[str], None]) -> Iterator[dict[str, str]]:
    outcome = {"workspace": str(workspace.root), "status": "running", "started_at": _now()}
    try:
        yield outcome
    except Exception as error:
        outcome |= {"status": "failed", "finished_at": _now(), "error": describe(error)}
        try:
            _keep(workspace, outcome)
        finally:
            unsent = _raise_alarm(workspace, outcome)
            for warning in unsent:
                say(f"warning: {warning}")
        if unsent:
            _keep(workspace, outcome | {"alarm_error": " ".join(unsent)})
        raise


def describe(error: Exception) -> str:
    return str(error) if isinstance(error, LgdError) else f"{type(error).__name__}: {error}"


def _raise_alarm(workspace: Workspace, outcome: dict[str, str]) -> list[str]:
    """Return why any alarm failed, which must not hide the error itself. That may be a fault of lgd.yml."""
    try:
        alarm = salvage_config(workspace.config_file)[0].on_failure
    except (LgdError, OSError):
        return []
    message = json.dumps(outcome | {"text": f"lgd refresh failed in {workspace.root}: {outcome['error']}"}).encode()

    def command(line: str) -> None:
        if status := subprocess.run(
            shlex.split(line), input=message, cwd=workspace.root, timeout=_ALARM_SECONDS
        ).returncode:
            raise LgdError(f"it ended with status {status}")

    def webhook_env(variable: str) -> None:
        post(os.environ.get(variable, "").strip(), message, _ALARM_SECONDS)

    unsent = []
    for call, setting in ((command, alarm.command), (webhook_env, alarm.webhook_env)):
        try:
            if setting:
                call(setting)
        except Exception as error:
            # Another library's message might quote a secret.
            cause = error if isinstance(error, LgdError) else getattr(error, "strerror", None) or type(error).__name__
            unsent.append(f"`on_failure.{call.__name__}` failed too: {cause}. Check it in lgd.yml.")
    return unsent
