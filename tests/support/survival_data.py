"""Synthetic survival samples that need no warehouse."""

import numpy as np
import pandas as pd

from models_py.survival.cox import SurvivalRows
from models_py.survival.sample import Sample


def cox_rows():
    """120 weighted rows of 40 loans, with heavy ties. Plain arithmetic, so that R can make the same ones."""
    i = np.arange(120)
    loan = i // 3
    x = np.column_stack([np.sin(loan), loan % 3 == 0])
    month = 1 + (7 * i) % 9 + 3 * (x[:, 0] < 0)
    return SurvivalRows(x, month, i % 4 != 0, 0.1 + (i % 7) / 10, loan)


def sample(seed, count=1500, shuffle=False):
    """Cures lose little, and liquidations much. `risk` and `grade` drive which; the rest is noise or junk."""
    rng = np.random.default_rng(seed)
    risk, grade = rng.normal(size=count), rng.choice(["a", "b", None], count)
    is_cured = rng.random(count) < 1 / (1 + np.exp(1.5 * risk + 1.5 * (grade == "b") - 0.5))
    lgd = np.where(is_cured, 0.02, rng.uniform(0.4, 0.9, count))
    age = np.where(is_cured, rng.integers(3, 9, count), rng.integers(10, 30, count))
    drivers = pd.DataFrame(
        {
            "risk": risk,
            "risk_again": 2 * risk + rng.normal(0, 0.3, count),
            "grade": pd.Series(grade, dtype=object),
            "noise": rng.normal(size=count),
            "always": 1.0,
            "rare": np.where(rng.random(count) < 0.1, risk, np.nan),
            "reference": pd.Series([f"r{n}" for n in range(count)], dtype=object),
        }
    )
    if shuffle:
        drivers = drivers.sample(frac=1, random_state=seed, ignore_index=True)
    episodes = pd.DataFrame({"loan_id": range(count), "lgd": lgd, "age": age, "fold": np.arange(count) % 5}).assign(
        is_closed=True, is_mature=True, discount_rate=0.0, outcome=np.where(is_cured, "cured", "liquidated")
    )
    recovered = pd.DataFrame({"month": age, "is_event": True, "weight": 1 - lgd})
    recoveries = pd.concat([recovered, recovered.assign(month=36, is_event=False, weight=lgd)])
    return Sample(episodes, drivers, recoveries, pd.DataFrame({"month": 0, "residual_lgd": lgd}), 36)
