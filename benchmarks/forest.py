"""Our forest against scikit-survival on the study's row-per-month table, at the study's size. Simulated data."""

import argparse
import time

import numpy as np
from sksurv.ensemble import RandomSurvivalForest
from sksurv.util import Surv

from benchmarks.measure import in_own_process
from models_py.arrays import Floats
from models_py.survival.cox import SurvivalRows
from models_py.survival.forest import Forest, ForestShape
from models_py.survival.horizons import global_horizon

TRAIN, TEST, COLUMNS, MONTHS = 20_000, 8_000, 28, 120


def study_table() -> tuple[Floats, Floats, SurvivalRows]:
    """Drivers and LGD of all episodes, and a row for each month in default of the training ones."""
    rng, count = np.random.default_rng(0), TRAIN + TEST
    # As in the study: four binned numbers, and dummies.
    x = np.column_stack([rng.integers(5, size=(count, 4)), rng.random((count, COLUMNS - 4)) < 0.2]).astype(float)
    is_cured = rng.random(count) < 1 / (1 + np.exp(0.6 * x[:, 0] + 0.4 * x[:, 1] - x[:, 4] - 1.8))
    lgd = np.where(is_cured, 0.02, np.clip(rng.normal(0.3 + 0.05 * x[:, 2] + 0.1 * x[:, 5], 0.2), 0, 0.99))
    age = np.clip(np.where(is_cured, rng.gamma(2, 3.5, count), rng.gamma(2.5, 9, count)), 1, MONTHS).astype(int)
    owner = np.repeat(np.arange(TRAIN), age[:TRAIN] + 1)
    month = np.concatenate([np.arange(months + 1) for months in age[:TRAIN]])
    weight = np.where((month > 0) & (rng.random(len(month)) < 0.12), 0.002, 0.0)
    weight[month == age[owner]] = 1
    weight *= ((1 - lgd[:TRAIN]) / np.bincount(owner, weight))[owner]
    owner, month = np.append(owner, np.arange(TRAIN)), np.append(month, age[:TRAIN])
    is_event = np.append(weight > 0, np.zeros(TRAIN, bool))
    return x, lgd, SurvivalRows(x[owner], month, is_event, np.append(weight, lgd[:TRAIN]), owner)


def fit(who: str, trees: int) -> dict[str, float]:
    x, lgd, rows = study_table()
    start = time.perf_counter()
    if who == "ours":
        kept = rows.weight > 0
        lean = SurvivalRows(rows.x[kept], rows.month[kept], rows.is_event[kept], rows.weight[kept], rows.cluster[kept])
        forest = Forest.fit(lean, lean.cluster % 5, MONTHS, ForestShape(trees), seed=0)
        seconds, curves = time.perf_counter() - start, forest.curves(x[TRAIN - TEST :])
    else:
        plain = RandomSurvivalForest(trees, min_samples_leaf=20, max_features=0.5, n_jobs=-1, random_state=0)
        plain.fit(rows.x, Surv.from_arrays(rows.is_event, rows.month), rows.weight)
        seconds, curves = time.perf_counter() - start, plain.predict_survival_function(x[TRAIN - TEST :], True)
    errors = curves[TEST:, global_horizon(curves[:TEST], lgd[TRAIN - TEST : TRAIN])] - lgd[TRAIN:]
    return {"fit": seconds, "mae": np.abs(errors).mean(), "rmse": np.sqrt((errors**2).mean()), "rows": len(rows.month)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trees", type=int, default=200)
    trees = parser.parse_args().trees
    runs = {who: in_own_process(fit, who, trees) for who in ("ours", "scikit-survival")}
    for who, run in runs.items():
        found = run.result
        errors = f"MAE {found['mae']:.4f}, RMSE {found['rmse']:.4f}"
        print(f"{who}: fit {found['fit']:.1f} s, peak {run.peak_gb:.2f} GB, {errors}")
    ratio = runs["scikit-survival"].result["fit"] / runs["ours"].result["fit"]
    print(f"{runs['ours'].result['rows']:,} monthly rows, {trees} trees: {ratio:.1f} times as fast")


if __name__ == "__main__":
    main()
