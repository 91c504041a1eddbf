"""The Prefect server that a flow reports to: the user's, or else a private one on loopback.

Prefect reads its settings when it is imported, so this module does not import it.
"""

import os
import secrets
import shutil
import socket
import subprocess
import time
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import reduce
from operator import getitem
from pathlib import Path
from typing import Any

from dotenv import dotenv_values

from warehouse.core.processes import tethered
from warehouse.errors import LgdError
from warehouse.workspace import Workspace

_START_SECONDS = 300
_SERVER = """
import uvicorn
from prefect.server.api.server import create_app
app = create_app(ephemeral=sys.argv[2] == "False", final=True)
uvicorn.run(app, host="127.0.0.1", port=int(sys.argv[1]), log_level="error", timeout_graceful_shutdown=5)
"""
_QUIET = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    # Prefect would print a traceback for a user's mistake. It is still in the run's log.
    "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "CRITICAL",
}


def _user_has_server() -> bool:
    """Whether an address is in any of the places that Prefect reads. Importing it to ask would fix its settings."""
    variables = {name.upper(): value for name, value in {**dotenv_values(".env"), **os.environ}.items() if value}

    def setting(*keys: str) -> Any:
        return (
            variables.get("_".join(("prefect", *keys)).upper())
            or _in_toml("prefect.toml", *keys)
            or _in_toml("pyproject.toml", "tool", "prefect", *keys)
        )

    profiles = setting("profiles_path") or Path(setting("home") or "~/.prefect", "profiles.toml")
    profile = os.environ.get("PREFECT_PROFILE") or _in_toml(profiles, "active")
    return bool(setting("api", "url") or _in_toml(profiles, "profiles", profile, "PREFECT_API_URL"))


def _in_toml(path: str | Path, *keys: str) -> Any:
    with suppress(OSError, KeyError, TypeError, ValueError):
        return reduce(getitem, keys, tomllib.loads(Path(path).expanduser().read_text(encoding="utf-8")))
    return None


@contextmanager
def prefect_server(workspace: Workspace, runs_schedules: bool = False) -> Iterator[None]:
    for name, value in _QUIET.items():
        os.environ.setdefault(name, value)
    if _user_has_server():
        yield
        return
    home = workspace.private / "prefect"
    ready = home / "ready"
    if not ready.exists():
        # A first start that was killed leaves a half-made database.
        shutil.rmtree(home, ignore_errors=True)
    home.mkdir(parents=True, exist_ok=True)
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    # Whoever can reach a Prefect server can run code through it, so other users of this machine are kept out.
    secret = f"lgd:{secrets.token_hex(16)}"
    os.environ.update(
        PREFECT_HOME=str(home),
        PREFECT_API_URL=f"http://127.0.0.1:{port}/api",
        PREFECT_API_AUTH_STRING=secret,
        PREFECT_SERVER_API_AUTH_STRING=secret,
        PREFECT_SERVER_UI_ENABLED="false",
    )
    # A proxy cannot reach this server, and would be told its password.
    direct = os.environ.get("no_proxy", os.environ.get("NO_PROXY"))
    if direct != "*":
        os.environ.update(dict.fromkeys(("no_proxy", "NO_PROXY"), ",".join(filter(None, (direct, "127.0.0.1")))))
    command = tethered(_SERVER, str(port), str(runs_schedules))
    with (
        (home / "server.log").open("wb") as log,
        subprocess.Popen(command, stdin=subprocess.PIPE, stdout=log, stderr=log, start_new_session=True) as server,
    ):
        try:
            _wait_for(server, port, home)
            ready.touch()
            yield
        finally:
            server.terminate()
            with suppress(subprocess.TimeoutExpired):
                server.wait(20)


def _wait_for(server: "subprocess.Popen[bytes]", port: int, home: Path) -> None:
    deadline = time.monotonic() + _START_SECONDS
    while server.poll() is None and time.monotonic() < deadline:
        with suppress(OSError), socket.create_connection(("127.0.0.1", port), timeout=1):
            return
        time.sleep(0.2)
    raise LgdError(f"Prefect's server did not start. See {home / 'server.log'}, or use `lgd build`, which needs none.")
