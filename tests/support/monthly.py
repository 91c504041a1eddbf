"""A small simulated bank to refresh month after month, and the `lgd` command as a process."""

import hashlib
import os
import subprocess
import sys

from tests.support.workspaces import make_workspace
from warehouse.simulator import Bank, write_tables

BANK = Bank(2500, seed=61, years=6)  # Its files end in 2010-12.
LGD = [sys.executable, "-m", "warehouse"]


def bank_workspace(root, **sections):
    portfolios = {"bank": write_tables(BANK, root / "data", "parquet")}
    return make_workspace(root, {"portfolios": portfolios, "settings": {"discount": "contract"}} | sections)


def private_environment(root, **extra):
    """Without any Prefect server or profile that the machine's user has."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith("PREFECT_")}
    return kept | {"PREFECT_HOME": str(root / "prefect home"), "DO_NOT_TRACK": "1"} | extra


def fingerprint(root):
    files = (path for path in (root / "published").rglob("*") if path.is_file() and ".staging" not in path.parts)
    return {path: hashlib.sha256(path.read_bytes()).hexdigest() for path in files}


def run_python(script, *arguments, **options):
    return subprocess.run(
        [sys.executable, "-c", script, *map(str, arguments)], capture_output=True, text=True, **options
    )
