"""Every benchmark, each in a process of its own. It takes about an hour on two cores."""

import subprocess
import sys

from tests.support.workspaces import SHARED

for name in (
    "stress",
    "forecasts",
    *(["real_forecasts", "real_provisions", "real_projection", "real_capital"] if SHARED.is_dir() else []),
    "forest",
    "patterns",
    "landing",
    "scale",
    "second_crises",
    "projection",
    "demo",
    "calibrated_year",
    "month_end",
    "memory",
    "storage",
    "storage",
):
    print(f"\n== {name}", flush=True)
    subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=True)
