"""Run on the second release: builds a small simulated bank, and keeps the frames that its projection was given."""

from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb
import yaml

from warehouse.cli import main
from warehouse.simulator import Bank, write_macro, write_tables

OF_LOANS = """
    portfolio, origin_number, segment, loan_key, balance, interest_rate, bucket, months_left, kept, credit_limit,
    expected_drawing, origination_number, last_default_number, collateral_value, valued_number, drivers
"""
FRAMES = {
    "settings": "from work.int_projection_settings",
    "origins": "from work.int_projection_origins",
    "periods": "from work.int_transition_sample",
    "episodes": "from work.int_loss_sample",
    "recovery_ratios": "from parameters.par_contract_recoveries where months_in_default = 0",
    "loans": f"select {OF_LOANS} from work.int_projected_loans",
    "defaulted": "from work.int_projected_defaults",
    "scenarios": "from work.int_projection_paths",
    "macro": "from work.int_monthly_states",
}

with TemporaryDirectory() as folder:
    root, bank = Path(folder), Bank(loans=500, years=7)
    config = {
        "portfolios": {"own": write_tables(bank, root / "bank")},
        "macro": write_macro(bank, root / "macro" / "macro.csv"),
        "settings": {"projection_backtests": 1},
        "scenarios": {"adverse": {"weight": 0.3, "values": {"unemployment": {2012: 12, 2013: 13}}}},
    }
    (root / "lgd.yml").write_text(yaml.safe_dump(config))
    assert main(["build", "-w", folder, "--only", "projection"]) == 0
    with duckdb.connect(root / ".lgd" / "build.duckdb", read_only=True) as connection:
        for name, query in FRAMES.items():
            file = Path(__file__).with_name(f"{name}.parquet")
            connection.sql(f"{query} order by all").write_parquet(str(file), compression="zstd")
