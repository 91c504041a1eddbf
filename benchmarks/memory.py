"""Every part of a simulated bank of 20 million loan-months in eleven portfolios, with DuckDB held to 2 GB."""

import argparse
import tempfile
from pathlib import Path

from benchmarks.measure import in_own_process
from benchmarks.projection import CLASSES
from tests.support.workspaces import Marts, make_workspace
from warehouse.build import build
from warehouse.simulator import Bank, write_macro, write_tables
from warehouse.workspace import Workspace

PORTFOLIOS, LOANS_OF_EACH = 11, 31_000


def write_bank(root: Path) -> None:
    banks = {f"book {n}": Bank(LOANS_OF_EACH, n, patterns=("collateral", "maturities")) for n in range(PORTFOLIOS)}
    config = {
        "portfolios": {name: write_tables(bank, root / name, "parquet") for name, bank in banks.items()},
        "macro": write_macro(banks["book 0"], root / "macro" / "all.csv"),
        # Trees are fitted outside DuckDB, and would be most of the time.
        "settings": {"exposure_class": CLASSES, "forest_trees": 5, "max_model_episodes": 1000},
        "resources": {"memory": "2GB"},
    }
    make_workspace(root, config)


def _build(root: Path) -> int:
    build(workspace := Workspace.open(root))
    return int(Marts(workspace)("input_files")["row_count"].sum())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help="keep the workspace here, and use its files again")
    with tempfile.TemporaryDirectory() as folder:
        root = parser.parse_args().data or Path(folder)
        if not (root / "lgd.yml").exists():
            in_own_process(write_bank, root)
        run = in_own_process(_build, root)
    print(f"{run.result:,} rows: {run.seconds:.0f} s, CPU {run.cpu_seconds:.0f} s, peak {run.peak_gb:.2f} GB")


if __name__ == "__main__":
    main()
