"""A million threshold-VAR paths of 8 quarters, percentiles included, against drawing their normals."""

import time

import numpy as np

from benchmarks.measure import in_own_process
from models_py.stress.simulation import simulate, summarise
from tests.support.paper_model import paper_model, paper_start

PATHS, QUARTERS, VARIABLES = 1_000_000, 8, 4


def best_of_three(is_ours: bool) -> float:
    model, seconds = paper_model("mtar2"), []
    for seed in range(3):
        start = time.perf_counter()
        if is_ours:
            summarise(simulate(model, paper_start(-0.02), QUARTERS, PATHS, seed))
        else:
            np.random.default_rng(seed).standard_normal((QUARTERS, VARIABLES, PATHS))
        seconds.append(time.perf_counter() - start)
    return min(seconds)


def main() -> None:
    ours, normals = (in_own_process(best_of_three, is_ours) for is_ours in (True, False))
    print(f"paths {ours.result:.2f} s, normals {normals.result:.2f} s: {ours.result / normals.result:.1f} times")
    print(f"peak {ours.peak_gb:.2f} GB")


if __name__ == "__main__":
    main()
