"""What the 120th month costs to store and to load into Postgres beside the 12th, and how large `published` grows.

The months are made up, and no dbt runs. For Postgres, run it through `bash .ci/with-postgres`.
"""

import argparse
import os
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from statistics import median
from typing import Any
from unittest.mock import patch

import duckdb
import numpy as np
import psutil
from numpy.typing import NDArray

from tests.support.made_up_months import make_month, publish_month, store_months
from tests.support.postgres import PASSWORD, PORT, connect, new_database
from tests.support.workspaces import make_workspace
from warehouse.config.loader import load_config
from warehouse.database.sql import literal
from warehouse.publishing import staging
from warehouse.publishing.copying import copy_table, table_names
from warehouse.publishing.postgres import loaded_into_postgres
from warehouse.workspace import Workspace

ROUNDS = 5
Seconds = NDArray[np.float64]


def grown(root: Path, months: int, loans: int, singly: int) -> Workspace:
    """The last few months are published `singly`, and those before them together. Postgres joins for the last."""
    workspace, together = make_workspace(root, {"title": "Made up"}), range(2, months - singly + 1)
    for number in (number for number in range(1, months + 1) if number not in together):
        if PORT and number == months:
            postgres = {"host": "127.0.0.1", "port": int(PORT), "database": new_database(), "user": "lgd"}
            make_workspace(root, {"publish": {"postgres": postgres}})
        make_month(workspace, number, loans)
        publish_month(workspace)
        if number == 1 and together:
            store_months(workspace, together, loans)
    settle(workspace)
    return workspace


def settle(workspace: Workspace) -> None:
    """Otherwise the server tidies up after that one large load while later months are being timed."""
    if target := load_config(workspace.config_file).publish.postgres:
        with connect(target.database) as postgres:
            postgres.execute("vacuum analyze")
            postgres.execute("checkpoint")


def clocks() -> Seconds:
    """The wall clock, and this process's CPU time."""
    return np.array([time.perf_counter(), time.process_time()])


def server_seconds() -> float:
    """The CPU time of the throwaway server's connections that have ended."""
    if not PORT:
        return 0
    time.sleep(0.3)
    with connect() as postgres:
        [(backend,)] = postgres.execute("select pg_backend_pid()").fetchall()
        times = psutil.Process(psutil.Process(backend).ppid()).cpu_times()
    return float(times.children_user + times.children_system)


def timed_month(workspace: Workspace, number: int, loans: int) -> dict[str, Seconds]:
    make_month(workspace, number, loans)
    loading = np.zeros(2)

    @contextmanager
    def timed_load(*arguments: Any) -> Iterator[None]:
        with ExitStack() as transaction:
            start = clocks()
            transaction.enter_context(loaded_into_postgres(*arguments))
            loading[:] += clocks() - start
            yield
            start = clocks()
        loading[:] += clocks() - start

    served, start = server_seconds(), clocks()
    with patch.object(staging, "loaded_into_postgres", timed_load):
        publish_month(workspace)
    storing = clocks() - start - loading
    return {"storing": storing} | ({"Postgres": loading + np.array([0, server_seconds() - served])} if PORT else {})


def megabytes(path: Path) -> float:
    return sum(file.stat().st_size for file in (path, *path.rglob("*")) if file.is_file()) / 1e6


def print_sizes(workspace: Workspace, scratch: Path) -> None:
    """The history's size is that of its tables, written once into a database of their own."""
    with duckdb.connect() as connection:
        staging.attach(connection, workspace.published_database, "lgd")
        connection.execute(f"set enable_progress_bar = false; attach {literal(scratch)} as alone {staging.STORAGE}")
        for table in table_names(connection, "lgd", "history"):
            copy_table(connection, ("lgd", "history", table), ("alone", "main", table))
    whole, history = megabytes(workspace.published), megabytes(scratch)
    print(f"published: {whole:,.0f} MB, or {whole / history:.2f} times the history's {history:,.0f} MB (under 3)")
    for path in sorted(workspace.published.iterdir()):
        print(f"  {path.name}: {megabytes(path):,.0f} MB")
    print(f"and in .lgd, the spare database: {megabytes(workspace.private / 'spare.duckdb'):,.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--loans", type=int, default=20_000)
    parser.add_argument("--months", type=int, default=120)
    parser.add_argument("--singly", type=int, default=2, help="months published one by one before the timed ones")
    options = parser.parse_args()
    os.environ["LGD_POSTGRES_PASSWORD"] = PASSWORD
    with tempfile.TemporaryDirectory() as folder:
        lengths = {"young": 12, "old": options.months}
        books = [
            (last, grown(Path(folder) / name, last - ROUNDS, options.loans, options.singly))
            for name, last in lengths.items()
        ]
        # The two take turns, so that whatever else the machine is doing slows both alike.
        pairs = [
            [timed_month(workspace, last - left, options.loans) for last, workspace in books]
            for left in reversed(range(ROUNDS))
        ]
        print(f"{options.loans:,} made-up loans. Medians of the {ROUNDS} months up to month 12 and {options.months}:")
        for step in pairs[0][0]:
            for place, clock in enumerate(("wall", "CPU")):
                young, old = (median(pair[side][step][place] for pair in pairs) for side in (0, 1))
                print(f"  {step}, {clock}: {young:.2f} s and {old:.2f} s, a ratio of {old / young:.2f} (at most 1.5)")
        print_sizes(books[1][1], Path(folder) / "history.duckdb")


if __name__ == "__main__":
    main()
