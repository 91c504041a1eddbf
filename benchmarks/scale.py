"""From simulated Freddie Mac text to published `realised` marts, against DuckDB reading the same files, and pandas."""

import argparse
import shutil
import tempfile
from pathlib import Path
from statistics import median

import duckdb
import numpy as np
import pandas as pd
import yaml

from benchmarks.measure import Run, in_own_process
from benchmarks.pandas_version import write_episodes
from warehouse.build import Build, build
from warehouse.database.sql import file_literal, literal
from warehouse.simulator import Bank, write_freddie_mac
from warehouse.workspace import Workspace

# The simulator writes 50,000 loans, or 2.6 million loan-months, to a file: 16 files pass 40 million, and 40 pass 100.
EIGHT_COLUMNS = {
    0: "varchar",
    1: "integer",
    2: "double",
    3: "varchar",
    8: "varchar",
    10: "double",
    14: "double",
    16: "double",
}


def warm(files: list[Path]) -> None:
    """Read the files once, so that no run pays for the disk while another finds them in memory."""
    for path in files:
        path.read_bytes()


def convert(files: list[Path], target: Path) -> int:
    columns = {f"c{n}": EIGHT_COLUMNS.get(n, "varchar") for n in range(35)}
    source = f"read_csv([{', '.join(map(file_literal, files))}], auto_detect = false, delim = '|', columns = {columns})"
    query = f"copy (select {', '.join(f'c{n}' for n in EIGHT_COLUMNS)} from {source}) to {literal(target)}"
    connection = duckdb.connect().execute("set preserve_insertion_order = false; set enable_progress_bar = false")
    return int(connection.execute(query).fetchall()[0][0])


def build_realised(root: Path, files: list[Path], memory: str | None) -> dict[str, float]:
    root.mkdir()
    names = [str(path.with_name(path.name.replace("perf", kind))) for path in files for kind in ("orig", "perf")]
    config = {"portfolios": {"simulated": {"format": "freddie_mac", "files": names}}, "resources": {"memory": memory}}
    (root / "lgd.yml").write_text(yaml.safe_dump(config))
    return build(Workspace.open(root), only=["realised"]).seconds


def land_again(root: Path) -> float:
    run = Build.prepare(Workspace.open(root))
    run.land()
    return run.seconds["land"]


def timed_build(label: str, root: Path, files: list[Path], memory: str | None) -> Run:
    shutil.rmtree(root, ignore_errors=True)
    warm(files)
    run = in_own_process(build_realised, root, files, memory)
    print(
        f"{label}: {run.seconds:.1f} s {run.result}, CPU {run.cpu_seconds:.0f} s, peak {run.peak_gb:.2f} GB", flush=True
    )
    return run


def spread(ratios: list[float]) -> str:
    return f"{median(ratios):.2f} (median of {len(ratios)} rounds, from {min(ratios):.2f} to {max(ratios):.2f})"


def against_reading(folder: Path, files: list[Path], rounds: int) -> None:
    ratios = []
    for _ in range(rounds):
        warm(files)
        floor = in_own_process(convert, files, folder / "floor.parquet")
        print(f"DuckDB alone, {floor.result:,} rows: {floor.seconds:.1f} s")
        ours = timed_build("lgd build", folder / "workspace", files, None)
        ratios.append(ours.seconds / floor.seconds)
    print(f"  ours over DuckDB alone: {spread(ratios)}")
    again = in_own_process(land_again, folder / "workspace").result
    print(f"landing again: {again:.2f} s, {again / ours.result['land']:.3f} of the first time")
    warm(files)
    theirs = in_own_process(write_episodes, files, folder / "pandas.csv")
    published = duckdb.read_parquet(str(folder / "workspace/published/parquet/default_episodes.parquet")).df()
    both = published.merge(pd.read_csv(folder / "pandas.csv"), "outer", ["loan_id", "episode_number"])
    np.testing.assert_allclose(both[["ead_x", "realised_lgd_x"]], both[["ead_y", "realised_lgd_y"]], atol=1e-9)
    print(f"pandas, {len(both):,} equal episodes: {theirs.seconds:.1f} s, peak {theirs.peak_gb:.2f} GB")
    print(f"  ours over pandas: time {ours.seconds / theirs.seconds:.2f}, memory {ours.peak_gb / theirs.peak_gb:.2f}")


def growth(folder: Path, files: list[Path], rounds: int) -> None:
    write_freddie_mac(Bank(200), folder / "tiny")
    sizes = {"near-empty": list((folder / "tiny").glob("perf*")), "a tenth": files[: len(files) // 10], "all": files}
    ratios = []
    for _ in range(rounds):
        empty, tenth, whole = (
            timed_build(f"{name}, 4 GB limit", folder / "workspace", part, "4GB") for name, part in sizes.items()
        )
        ratios.append((whole.seconds - empty.seconds) / (tenth.seconds - empty.seconds))
    print(f"  all over a tenth, each less the near-empty: {spread(ratios)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help="keep the simulated files here, about 9 GB, and use them again")
    parser.add_argument("--skip-growth", action="store_true", help="leave out the run of 100 million rows")
    parser.add_argument("--rounds", type=int, default=5, help="a shared machine's speed drifts, so runs alternate")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        data, count = (args.data or folder / "data").resolve(), 16 if args.skip_growth else 40
        if len(list(data.glob("perf*"))) < count:
            write_freddie_mac(Bank(50_000 * count), data)
        files = sorted(data.glob("perf*"))
        against_reading(folder, files[:16], args.rounds)
        if not args.skip_growth:
            growth(folder, files[:40], args.rounds)


if __name__ == "__main__":
    main()
