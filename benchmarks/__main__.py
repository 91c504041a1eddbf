"""Every benchmark, each in a process of its own. It takes about half an hour on two cores."""

import subprocess
import sys

from tests.support.workspaces import SHARED

for name in ("stress", "forecasts", *(["real_forecasts"] if SHARED.is_dir() else []), "forest", "scale"):
    print(f"\n== {name}", flush=True)
    subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=True)
