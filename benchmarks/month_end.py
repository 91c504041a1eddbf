"""What a build costs when nothing has changed, and when one month is added under a calibration."""

import argparse
import shutil
import tempfile
import time
from pathlib import Path

import duckdb
import pandas as pd

from benchmarks.measure import cpu_seconds
from benchmarks.scale import spread
from tests.support.calibrations import configure
from tests.support.workspaces import make_workspace
from warehouse.build import build, preview
from warehouse.calibration.approve import approve
from warehouse.commands.demo import demo_bank, write_demo
from warehouse.core.declared import models_with
from warehouse.database.sql import file_literal, literal
from warehouse.simulator import Bank, write_freddie_mac, write_macro
from warehouse.workspace import Workspace


def timed(label: str, workspace: Workspace, changes: dict[str, float] | None = None) -> float:
    start, used = time.perf_counter(), cpu_seconds()
    stages = (preview(workspace, changes) if changes else build(workspace)).seconds
    seconds = time.perf_counter() - start
    print(f"{label}: {seconds:.1f} s {stages}, CPU {cpu_seconds() - used:.0f} s", flush=True)
    return seconds


def unchanged_demo(folder: Path, rounds: int) -> None:
    ratios, previews = [], []
    for number in range(rounds):
        workspace = write_demo(folder / f"demo {number}", demo_bank())
        first = timed("the demo's first build", workspace)
        ratios.append(timed("again, unchanged", workspace) / first)
        previews.append(timed("a preview of new weights", workspace, {"scenarios.adverse.weight": 0.3}) / first)
    print(f"  unchanged over first: {spread(ratios)}\n  preview over first: {spread(previews)}")


def split_off_the_last_month(data: Path, bank: Bank, target: Path) -> None:
    """Take the last month's rows out of the performance files, and put them in one file."""
    last = literal(f"{bank.first_year + bank.years - 1}12")
    options, written = "delim = '|', header = false", "format csv, delim '|', header false"
    with duckdb.connect() as connection:
        connection.execute("set enable_progress_bar = false")
        every = f"read_csv({literal(data / 'perf*')}, {options}, all_varchar = true)"
        connection.execute(f"copy (from {every} where column01 = {last}) to {literal(target)} ({written})")
        for path in data.glob("perf*"):
            rows = f"read_csv({file_literal(path)}, {options}, all_varchar = true)"
            connection.execute(f"copy (from {rows} where column01 < {last}) to {literal(path)} ({written})")


def differing_marts(one: Workspace, other: Workspace) -> list[str]:
    """The movements need an earlier month, which a build from nothing lacks."""
    differing, movements = (
        [],
        [model.name for model in (*models_with("is_movement"), *models_with("accumulates_by", ...))],
    )
    for path in sorted((one.published / "parquet").glob("*.parquet")):
        if path.stem not in ("runs", "data_quality", *movements):
            twins = (path, other.published / "parquet" / path.name)
            left, right = (duckdb.sql(f"from read_parquet({file_literal(file)}) order by all").df() for file in twins)
            try:
                pd.testing.assert_frame_equal(left, right, rtol=1e-9, atol=1e-9)
            except AssertionError as error:
                differing.append(f"{path.stem} ({str(error).splitlines()[0]})")
    return differing


def one_more_month(folder: Path, loans: int) -> None:
    bank, root = Bank(loans), folder / "bank"
    portfolios = {"simulated": write_freddie_mac(bank, root / "data")}
    split_off_the_last_month(root / "data", bank, folder / "last.csv")
    workspace = make_workspace(root, {"portfolios": portfolios, "macro": write_macro(bank, root / "macro" / "all.csv")})
    first = timed("the first full build", workspace)
    approve(workspace, "first", "The benchmark")
    configure(workspace, lambda config: config.update(calibration="first"))
    shutil.move(folder / "last.csv", root / "data" / "perf_last.txt")
    print(f"  one more month over the first build: {timed('one more month', workspace) / first:.2f}")

    fresh = Workspace(folder / "fresh")
    fresh.root.mkdir()
    for name in ("lgd.yml", "data", "macro", "calibrations"):
        (fresh.root / name).symlink_to(root / name)
    timed("the same from nothing", fresh)
    print(f"  marts that differ: {differing_marts(workspace, fresh) or 'none'}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3, help="of the demo")
    parser.add_argument("--loans", type=int, default=800_000, help="by default 44 million loan-months; 0 for none")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        if args.rounds:
            unchanged_demo(Path(folder), args.rounds)
        if args.loans:
            one_more_month(Path(folder), args.loans)


if __name__ == "__main__":
    main()
