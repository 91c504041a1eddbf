"""`lgd demo` here and at an earlier commit, side by side, with the same dependencies."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.scale import spread

ROOT = Path(__file__).parents[1]


def demo_seconds(checkout: Path) -> float:
    with tempfile.TemporaryDirectory() as folder:
        command, start = [sys.executable, "-m", "warehouse", "demo", folder], time.perf_counter()
        environment = os.environ | {"PYTHONPATH": str(checkout)}
        subprocess.run(command, cwd=checkout, env=environment, check=True, capture_output=True)
        return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--commit", default="176e769", help="by default, the first release")
    parser.add_argument("--rounds", type=int, default=3)
    args, ratios = parser.parse_args(), []
    with tempfile.TemporaryDirectory() as earlier:
        archive = subprocess.run(["git", "archive", args.commit], cwd=ROOT, check=True, capture_output=True).stdout
        subprocess.run(["tar", "-x", "-C", earlier], input=archive, check=True)
        for _ in range(args.rounds):
            then, now = demo_seconds(Path(earlier)), demo_seconds(ROOT)
            print(f"then {then:.1f} s, now {now:.1f} s", flush=True)
            ratios.append(now / then)
    print(f"  now over then: {spread(ratios)}")


if __name__ == "__main__":
    main()
