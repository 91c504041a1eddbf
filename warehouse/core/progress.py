"""Progress bars for long work. They show only inside `shown_on_terminal`, so that logs stay plain lines."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection
    from rich.progress import Progress, TaskID

_SECONDS_BETWEEN_UPDATES = 0.2
_display: "Progress | None" = None


@dataclass(frozen=True)
class Bar:
    task: "TaskID | None" = None

    def update(self, done: float, total: float | None = None) -> None:
        if _display and self.task is not None:
            _display.update(self.task, completed=done, total=total)


@contextmanager
def shown_on_terminal() -> Iterator[None]:
    global _display
    if not sys.stderr.isatty():
        yield
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeRemainingColumn

    columns = (
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TextColumn("{task.completed:,.0f} {task.fields[unit]}"),
        TimeRemainingColumn(),
        TextColumn("left"),
    )
    console = Console(stderr=True, soft_wrap=True)
    try:
        with Progress(*columns, console=console, transient=True, redirect_stdout=sys.stdout.isatty()) as _display:
            yield
    finally:
        _display = None


@contextmanager
def stage(name: str, total: float | None, unit: str) -> Iterator[Bar]:
    display = _display
    if display is None:
        yield Bar()
        return
    task = display.add_task("".join(filter(str.isprintable, name)), total=total, unit=unit)
    try:
        yield Bar(task)
    finally:
        display.remove_task(task)


@contextmanager
def query_stage(connection: "DuckDBPyConnection", name: str, rows: int) -> Iterator[None]:
    """Follow the query that runs inside, which reads about that many rows."""
    if _display is None:
        yield
        return
    connection.execute("set enable_progress_bar = true; set enable_progress_bar_print = false")
    is_over = threading.Event()
    with stage(name, rows, "rows") as bar:

        def follow() -> None:
            while not is_over.wait(_SECONDS_BETWEEN_UPDATES):
                bar.update(rows * max(0, connection.query_progress()) / 100)

        follower = threading.Thread(target=follow, daemon=True)
        follower.start()
        try:
            yield
        finally:
            is_over.set()
            follower.join()
