"""Provisions and capital for a million simulated loans, against the `realised` build of 44 million rows."""

import argparse
import re
import shutil
import tempfile
from itertools import pairwise
from pathlib import Path

import duckdb
import yaml

from benchmarks.measure import Run, in_own_process
from benchmarks.scale import spread, timed_build
from warehouse.build import build
from warehouse.database.sql import literal
from warehouse.simulator import Bank, write_freddie_mac, write_macro, write_tables
from warehouse.workspace import Workspace

PAST = Bank(patterns=("collateral", "maturities"))
CLASSES = {"mortgage": "mortgage", "consumer": "other_retail", "business": "corporate"}


def write_book(root: Path, count: int) -> None:
    """A bank's history, and `count` copies of its last month's loans, with from one month to 30 years to run."""
    entry, data = write_tables(PAST, root / "data", "parquet"), root / "data"
    duckdb.execute(f"""
        set enable_progress_bar = false;
        create or replace table copies as
        with last as (
            select *, row_number() over (order by loan_id) - 1 as place, count(*) over () as size
            from {literal(data / "loan_months_0001.parquet")}
            where month = '2024-12-01' and days_past_due < 90 and closure is null and not is_modified
        )
        select last.*, n, 'C' || n as new_id from range({count}) as numbers (n)
        join last on n % (select count(*) from last) = place;
        copy (select * exclude (place, size, n, new_id) replace (new_id as loan_id) from copies)
        to {literal(data / "loan_months_0002.parquet")};
        copy (
            select loans.* replace (new_id as loan_id, date '2025-01-01' + to_months((n % 360)::int) as maturity_date)
            from copies join {literal(data / "loans_0001.parquet")} as loans using (loan_id)
        ) to {literal(data / "loans_0002.parquet")}
    """)
    config = {
        "portfolios": {"bank": entry},
        "macro": write_macro(PAST, data / "macro.csv"),
        "scenarios": {f"to {top}": {"values": {"unemployment": {"2025Q1": 9, "2026Q4": top}}} for top in (11, 14)},
        "settings": {"collateral_index": "house_prices", "exposure_class": CLASSES},
    }
    (root / "lgd.yml").write_text(yaml.safe_dump(config))


def _build(root: Path, parts: list[str]) -> None:
    build(Workspace.open(root), only=parts)


def model_seconds(root: Path) -> dict[str, float]:
    """By dbt's log of the last build."""
    log = (Workspace.open(root).dbt_project / "logs" / "dbt.log").read_text(encoding="utf-8")
    return {name: float(time) for name, time in re.findall(r"OK created .*? \w+\.(\w+) .* in ([\d.]+)s", log)}


def added_by_part(root: Path) -> dict[str, tuple[float, float]]:
    """The seconds, and the CPU's, that each part adds to those that it needs: its SQL, fits, tests and publication."""
    runs: list[Run] = []
    for parts in (["in_default", "stress"], ["projection"], ["capital"]):
        for folder in (".lgd", "published"):
            shutil.rmtree(root / folder, ignore_errors=True)
        runs.append(run := in_own_process(_build, root, parts))
        print(f"{parts}: {run.seconds:.1f} s, CPU {run.cpu_seconds:.0f} s, peak {run.peak_gb:.2f} GB", flush=True)
    models = model_seconds(root)
    print("  slowest:", sorted(models.items(), key=lambda model: -model[1])[:25])
    added = {
        part: (run.seconds - before.seconds, run.cpu_seconds - before.cpu_seconds)
        for part, (before, run) in zip(("projection", "capital"), pairwise(runs), strict=True)
    }
    # It runs on one thread, within the projection.
    return added | {"distribution": (models["simulate_losses"],) * 2}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help="keep the simulated Freddie Mac files here, and use them again")
    parser.add_argument("--rounds", type=int, default=3)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        data = (args.data or folder / "data").resolve()
        if len(list(data.glob("perf*"))) < 16:
            write_freddie_mac(Bank(50_000 * 16), data)
        in_own_process(write_book, folder / "million", 1_000_000)
        ratios: dict[str, list[tuple[float, float]]] = {}
        for _ in range(args.rounds):
            realised = timed_build("realised", folder / "workspace", sorted(data.glob("perf*"))[:16], None)
            for part, (seconds, cpu) in added_by_part(folder / "million").items():
                ratios.setdefault(part, []).append((seconds / realised.seconds, cpu / realised.cpu_seconds))
    for part, pairs in ratios.items():
        times, cpus = map(list, zip(*pairs, strict=True))
        print(f"  {part} over the realised build: {spread(times)}; in CPU time {spread(cpus)}")


if __name__ == "__main__":
    main()
