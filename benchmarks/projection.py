"""Projecting a million simulated loans under three scenarios, against the `realised` build of 44 million rows."""

import argparse
import shutil
import tempfile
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
        "settings": {"collateral_index": "house_prices"},
    }
    (root / "lgd.yml").write_text(yaml.safe_dump(config))


def _build(root: Path, parts: list[str]) -> None:
    build(Workspace.open(root), only=parts)


def projecting(root: Path) -> Run:
    """What the part `projection` adds to the parts that it needs: its SQL, fits, back-tests and publication."""
    runs = []
    for parts in (["in_default", "stress"], ["projection"]):
        for folder in (".lgd", "published"):
            shutil.rmtree(root / folder, ignore_errors=True)
        runs.append(in_own_process(_build, root, parts))
    without, whole = runs
    print(f"{root.name} loans: {whole.seconds:.1f} s, {without.seconds:.1f} without it, peak {whole.peak_gb:.2f} GB")
    return Run(None, whole.seconds - without.seconds, whole.peak_gb)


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
        for count in (100_000, 1_000_000):
            in_own_process(write_book, folder / str(count), count)
        against, growth = [], []
        for _ in range(args.rounds):
            realised = timed_build("realised", folder / "workspace", sorted(data.glob("perf*"))[:16], None)
            tenth, whole = (projecting(folder / str(count)) for count in (100_000, 1_000_000))
            against.append(whole.seconds / realised.seconds)
            growth.append(whole.seconds / tenth.seconds)
    print(f"  a million loans over the realised build: {spread(against)}\n  over a tenth of them: {spread(growth)}")


if __name__ == "__main__":
    main()
