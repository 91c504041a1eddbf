"""The monthly refresh and the backfill, as Prefect flows."""

import errno
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from datetime import date
from typing import Any

from prefect import flow, get_run_logger, task
from prefect.artifacts import create_table_artifact
from prefect.cache_policies import NO_CACHE

from flows.outcome import describe, reported
from warehouse.build import Build
from warehouse.commands.summary import run_summary, say_warnings
from warehouse.dbt.own_project import DbtOptions
from warehouse.errors import PassingError
from warehouse.report.page import write_report
from warehouse.workspace import Workspace

RETRY_SECONDS: list[float] = [15, 120]
_PASSING_ERRNOS = (errno.EIO, errno.ESTALE, errno.ETIMEDOUT, errno.EAGAIN, errno.EBUSY)


def is_passing(error: BaseException) -> bool:
    """Bad input and failed checks will fail again. A share that dropped out, or a database restarting, may not."""
    return isinstance(error, PassingError) or (isinstance(error, OSError) and error.errno in _PASSING_ERRNOS)


def _should_retry(_task: Any, _run: Any, state: Any) -> bool:
    return is_passing(state.result(raise_on_failure=False))


def _as_task(name: str, stage: Callable[[], object]) -> None:
    @task(
        name=name,
        task_run_name=name,
        retries=len(RETRY_SECONDS),
        retry_delay_seconds=RETRY_SECONDS,
        retry_condition_fn=_should_retry,
        cache_policy=NO_CACHE,
    )
    def run() -> None:
        stage()

    run()


def _say(message: str) -> None:
    get_run_logger().info("%s", message)
    print(message, file=sys.stderr, flush=True)


@contextmanager
def _printing_errors() -> Iterator[None]:
    """No command line stands above a scheduled run to do it."""
    try:
        yield
    except Exception as error:
        _say(f"error: {describe(error)}")
        raise


@flow(name="lgd-refresh")
def refresh(
    workspace: str,
    as_of: date | None = None,
    only: list[str] | None = None,
    engine: str = "duckdb",
    force: bool = False,
    keeps_later: bool = False,
    is_scheduled: bool = False,
    dbt: DbtOptions | None = None,
) -> None:
    """Land, build, test, publish and report on one workspace."""
    opened = Workspace.open(workspace)
    with _printing_errors() if is_scheduled else nullcontext(), reported(opened, _say), opened.locked():
        run = Build.prepare(opened, as_of, only, _say, engine, force, dbt=dbt)
        _as_task("land", run.land)
        _as_task("build", run.transform)
        _as_task("test", lambda: run.check(is_unattended=True))
        _as_task("publish", lambda: run.publish(keeps_later))
        _as_task("report", lambda: _say(f"Wrote {write_report(opened)}"))
        say_warnings(opened, _say)
        create_table_artifact(run_summary(opened, run.run_id), "lgd-summary", f"Run {run.run_id}")


@flow(name="lgd-backfill")
def backfill(
    workspace: str,
    first: date,
    last: date,
    only: list[str] | None = None,
    engine: str = "duckdb",
    force: bool = False,
    dbt: DbtOptions | None = None,
) -> None:
    """Refresh each month in turn. Months before the published one go into the history and leave the marts alone."""
    for number in range(12 * first.year + first.month - 1, 12 * last.year + last.month):
        month = date(number // 12, number % 12 + 1, 1)
        _say(f"As of {month:%Y-%m}")
        refresh(workspace, month, only, engine, force, keeps_later=True, dbt=dbt)
