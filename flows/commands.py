"""What the command line calls. Prefect is imported only once its server is known."""

import asyncio
import hashlib
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from datetime import UTC, date, datetime
from typing import Any
from zoneinfo import ZoneInfo, available_timezones

from flows.outcome import failure_reported, last_outcome
from flows.server import prefect_server
from warehouse.build import Build
from warehouse.errors import LgdError, shown
from warehouse.workspace import Workspace


@contextmanager
def _session(workspace: Workspace, only: list[str] | None, runs_schedules: bool = False) -> Iterator[None]:
    # A mistake in lgd.yml should not wait for a server to start.
    Build.prepare(workspace, only=only)
    with prefect_server(workspace, runs_schedules):
        from prefect import get_client
        from prefect.events.worker import EventsWorker
        from prefect.logging.handlers import APILogWorker

        with get_client(sync_client=True) as client:
            if problem := client.api_healthcheck():
                raise LgdError(
                    f"Prefect's server at {client.api_url} does not answer ({problem}). "
                    "Start it, or unset PREFECT_API_URL."
                )
        try:
            yield
        finally:
            # Left until exit, queued logs and events would keep retrying against a server that has stopped.
            APILogWorker.drain_all()
            EventsWorker.drain_all()


@contextmanager
def _sole_session(workspace: Workspace, only: list[str] | None) -> Iterator[None]:
    """The flow locks the workspace, and reports a failure, only once Prefect is up. This does both before that."""
    with workspace.locked("refresh"), ExitStack() as stack:
        with workspace.locked(), failure_reported(workspace, lambda message: print(message, file=sys.stderr)):
            stack.enter_context(_session(workspace, only))
        yield


def run_refresh(workspace: Workspace, as_of: date | None, **options: Any) -> None:
    with _sole_session(workspace, options["only"]):
        from flows.refresh import refresh

        refresh(str(workspace.root), as_of, **options)


def run_backfill(workspace: Workspace, first: date, last: date, **options: Any) -> None:
    if first > last:
        raise LgdError(f"The first month, {first:%Y-%m}, is after the last. Swap them.")
    with _sole_session(workspace, options["only"]):
        from flows.refresh import backfill

        backfill(str(workspace.root), first, last, **options)


def _missed_firing(workspace: Workspace, cron: str, timezone: str) -> datetime | None:
    """The first that fell due since a schedule first ran here, and since the last refresh that came to its end."""
    from prefect.server.schemas.schedules import CronSchedule

    record, last = workspace.private / "scheduled_since", last_outcome(workspace)
    if not record.exists():
        record.touch()
    since = datetime.fromtimestamp(record.stat().st_mtime, UTC)
    if last.get("status") == "running" and datetime.fromisoformat(last["started_at"]) >= since:
        return datetime.fromisoformat(last["started_at"]).astimezone(ZoneInfo(timezone))
    if "finished_at" in last:
        since = max(since, datetime.fromisoformat(last["finished_at"]))
    firings = asyncio.run(CronSchedule(cron=cron, timezone=timezone).get_dates(n=1, start=since))
    return next((due for due in firings if due <= datetime.now(UTC)), None)


def run_schedule(workspace: Workspace, cron: str, timezone: str, say: Callable[[str], None], **options: Any) -> None:
    if timezone not in available_timezones():
        raise LgdError(f"--timezone: {shown(timezone)} is no time zone. Use a name such as Europe/Madrid.")
    with workspace.locked("schedule"), _session(workspace, options["only"], runs_schedules=True):
        from prefect.schedules import Cron
        from prefect.types.entrypoint import EntrypointType

        from flows.refresh import refresh

        try:
            schedule = Cron(cron, timezone=timezone)
        except ValueError:
            raise LgdError(
                f"--cron: {shown(cron)} is no cron expression. For 06:00 on the 5th, use '0 6 5 * *'."
            ) from None
        name = re.sub(r"\W+", "-", workspace.root.name) + "-" + hashlib.sha256(bytes(workspace.root)).hexdigest()[:6]
        say(f"Refreshing {workspace.root} at `{cron}`, {timezone}, as lgd-refresh/{name}. Ctrl-C stops it.")
        parameters = {"workspace": str(workspace.root), "is_scheduled": True, **options}
        if missed := _missed_firing(workspace, cron, timezone):
            say(f"Catching up the refresh that fell due at {missed:%Y-%m-%d %H:%M}.")
            refresh(**parameters, return_state=True)
        refresh.serve(
            name,
            schedule=schedule,
            parameters=parameters,
            entrypoint_type=EntrypointType.MODULE_PATH,
            limit=1,
            print_starting_message=False,
        )
