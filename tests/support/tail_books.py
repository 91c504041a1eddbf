"""Quarterly books whose true distribution of a year's loss is known: one concentrated, and one with crises."""

import numpy as np
import pandas as pd

from tests.support.workspaces import write_frames

LEVELS, KINDS = [0.99, 0.999], ("huge loans", "crises")
_MONTHS, _QUARTERS, _LOANS, _FUTURES = 480, 100, 2000, 200_000
_DATES = pd.date_range(end="2024-12-01", periods=_MONTHS, freq="MS")
_YEARLY_PD, _CRISIS_CHANCE, _LGD_SHAPE = 0.012, 1 / 110, (1.8, 2.2)


def _rise(months_since, depth):
    """Unemployment climbs for 15 months after a crisis begins, and then takes four years to come back."""
    return depth * np.interp(months_since, [0, 15, 63], [0, 1, 0])


def _quarterly_pd(rise):
    return 1 - (1 - _YEARLY_PD * np.exp(35 * rise)) ** 0.25


def _past_rise(rng):
    """No crisis begins during another, and today is calm."""
    rise, start = np.zeros(_MONTHS), rng.geometric(_CRISIS_CHANCE)
    while start < _MONTHS - 63:
        rise += _rise(np.arange(_MONTHS) - start, rng.uniform(0.035, 0.05))
        start += 63 + rng.geometric(_CRISIS_CHANCE)
    return rise


def _true_percentiles(rng, sizes, has_crises):
    starts, depths = rng.geometric(_CRISIS_CHANCE, (_FUTURES, 1)), rng.uniform(0.035, 0.05, (_FUTURES, 1))
    chances = _quarterly_pd(has_crises * _rise(np.arange(3, 13, 3) - starts, depths))
    futures = np.repeat(np.arange(_FUTURES), rng.binomial(_LOANS, 1 - np.prod(1 - chances, axis=1)))
    # A loan defaults at most once in a future.
    futures, loans = np.divmod(np.unique(futures * _LOANS + rng.integers(0, _LOANS, len(futures))), _LOANS)
    return np.quantile(np.bincount(futures, sizes[loans] * rng.beta(*_LGD_SHAPE, len(loans)), _FUTURES), LEVELS)


def tail_book(root, kind, seed):
    """The portfolio, its macro series, and the true percentiles at `LEVELS`."""
    rng, name, has_crises = np.random.default_rng([seed, len(kind)]), f"{kind} {seed}", kind == "crises"
    sizes = rng.lognormal(9, 0.6, _LOANS).round()
    sizes[:5] *= 1 if has_crises else 200
    rise, ids, rows = has_crises * _past_rise(rng), np.arange(_LOANS), []
    for month in range(_MONTHS - 1 - 3 * _QUARTERS, _MONTHS, 3):
        fails = (rng.random(_LOANS) < _quarterly_pd(rise[month])) & bool(rows)
        rows.append(pd.DataFrame({"loan_id": ids, "month": _DATES[month], "balance": sizes, "is_default": fails}))
        ids = ids + _LOANS * fails
        rows.append(rows[-1][fails].assign(loan_id=ids[fails], is_default=False))
    panel = pd.concat(rows).assign(interest_rate=0.0)
    panel["closure"], lost = panel["is_default"].map({True: "liquidated"}), panel[panel["is_default"]]
    recovered = lost["balance"] * (1 - rng.beta(*_LGD_SHAPE, len(lost)))
    frames = {
        "loans": panel[["loan_id"]].drop_duplicates().assign(repayment="bullet", maturity_date="2040-12-01"),
        "loan_months": panel,
        "cash_flows": lost[["loan_id"]].assign(date=lost["month"], kind="recovery", amount=recovered),
    }
    entry = write_frames(root / name, frames, settings={"projection_series": [f"unemployment {name}"] * has_crises})
    jobless = pd.DataFrame({"date": _DATES, "value": 0.05 + rise + rng.normal(0, 0.0005, _MONTHS)})
    jobless.to_csv(file := root / f"{name}.csv", index=False)
    macro = {f"unemployment {name}": {"file": str(file), "unit": "fraction"}} if has_crises else {}
    return entry, macro, _true_percentiles(rng, sizes, has_crises)
