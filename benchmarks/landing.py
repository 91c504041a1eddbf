"""Landing a user's own panel, clean and as a Spanish spreadsheet saves it, against DuckDB's bare conversion."""

import argparse
import shutil
import tempfile
import time
from pathlib import Path

import duckdb
import yaml

from benchmarks.measure import Run, in_own_process
from benchmarks.scale import spread
from warehouse.build import Build
from warehouse.database.sql import literal
from warehouse.workspace import Workspace

TYPES = {
    "loan_id": "varchar",
    "month": "date",
    "balance": "double",
    "days_past_due": "integer",
    "interest_rate": "double",
    "closure": "varchar",
}
TOTALS = "sum(hash(loan_id)), count(distinct month), sum(balance::decimal(18, 2)), sum(days_past_due), count(closure)"


def write_panels(folder: Path, rows: int) -> None:
    """Fifty months of each loan. Every id has an accent, so no part of the untidy file is plain ASCII."""
    panel = f"""
        select 'Ñ' || lpad((i // 50)::varchar, 8, '0') as loan_id,
            last_day(date '2010-01-01' + to_months((i // 50 % 60 + i % 50)::integer)) as month,
            (hash(i) % 30000000 / 100)::decimal(12, 2) as balance,
            case when hash(i + 1) % 10 = 0 then 30 * (hash(i + 2) % 7) else 0 end as days_past_due,
            (0.02 + hash(i // 50) % 600 / 10000)::decimal(6, 4) as interest_rate,
            case when i % 50 = 49 then 'repaid' end as closure
        from range({rows}) as numbers(i)
    """
    duckdb.connect().execute(f"set enable_progress_bar = false; copy ({panel}) to {literal(folder / 'clean.csv')}")
    marks = bytes.maketrans(b",.", b";,")
    with (folder / "clean.csv").open(encoding="utf-8") as clean, (folder / "untidy.csv").open("wb") as untidy:
        untidy.write("Extracción de cartera\r\n\r\n".encode("cp1252"))
        while chunk := clean.read(2**24):
            untidy.write(chunk.encode("cp1252").translate(marks).replace(b"\n", b"\r\n"))


def convert(folder: Path, threads: int) -> tuple[float, object]:
    start, target = time.process_time(), literal(folder / "bare.parquet")
    connection = duckdb.connect(config={"threads": threads, "preserve_insertion_order": False})
    source = f"read_csv({literal(folder / 'clean.csv')}, auto_detect = false, header = true, columns = {TYPES})"
    connection.execute(f"set enable_progress_bar = false; copy (from {source}) to {target}")
    return time.process_time() - start, connection.execute(f"select {TOTALS} from {target}").fetchall()


def land(folder: Path, name: str, threads: int) -> tuple[float, object]:
    shutil.rmtree(folder / ".lgd", ignore_errors=True)
    config = {"portfolios": {"p": {"format": "tables", "loan_months": name}}, "resources": {"threads": threads}}
    (folder / "lgd.yml").write_text(yaml.safe_dump(config))
    start, workspace = time.process_time(), Workspace.open(folder)
    Build.prepare(workspace).land()
    seconds = time.process_time() - start
    with duckdb.connect(workspace.build_database, config={"threads": threads}) as connection:
        connection.execute("set enable_progress_bar = false")
        return seconds, connection.execute(f"select {TOTALS} from landing.tables_loan_months").fetchall()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=20_000_000)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--rounds", type=int, default=5, help="a shared machine's speed drifts, so runs alternate")
    args = parser.parse_args()
    rounds: list[dict[str, Run]] = []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        in_own_process(write_panels, folder, args.rows)
        for _ in range(args.rounds):
            runs = {"DuckDB alone": in_own_process(convert, folder, args.threads)}
            runs |= {kind: in_own_process(land, folder, f"{kind}.csv", args.threads) for kind in ("clean", "untidy")}
            for label, run in runs.items():
                assert run.result[1] == runs["DuckDB alone"].result[1]
                print(
                    f"{label}, {args.rows:,} rows: {run.result[0]:.1f} s of CPU, peak {run.peak_gb:.2f} GB", flush=True
                )
            rounds.append(runs)
    for ours, base in (("clean", "DuckDB alone"), ("untidy", "clean")):
        print(f"  {ours} over {base}: {spread([runs[ours].result[0] / runs[base].result[0] for runs in rounds])}")


if __name__ == "__main__":
    main()
