"""Small panels and registers, typed in or drawn at random."""

from functools import cache

import numpy as np
import pandas as pd


@cache
def month(index):
    return pd.Timestamp(2010 + index // 12, index % 12 + 1, 1)


def history(loan_id, days, balance=1000.0, closure=None, start=0, rate=0.0, step=1, **columns):
    """One loan's snapshots, `step` months apart. `closure` goes on its last row."""
    return pd.DataFrame(
        {
            "loan_id": loan_id,
            "month": [month(start + step * index) for index in range(len(days))],
            "balance": balance,
            "days_past_due": pd.array(days, dtype="Int64"),
            "interest_rate": rate,
            "closure": [None] * (len(days) - 1) + [closure],
            **columns,
        }
    )


def flows(*rows):
    dated = [(loan, month(index), kind, amount) for loan, index, kind, amount in rows]
    return pd.DataFrame(dated, columns=["loan_id", "date", "kind", "amount"])


def register(*rows):
    """Rows of (loan, default month, EAD, end month or None, outcome or None), at a rate of zero."""
    dated = [
        (loan, month(start), ead, 0.0, end if end is None else month(end), how) for loan, start, ead, end, how in rows
    ]
    return pd.DataFrame(dated, columns=["loan_id", "default_date", "ead", "interest_rate", "end_date", "outcome"])


def random_portfolio(seed, loans=150, months=72):
    """Unruly loans: gaps, blanks, quick re-defaults, rising balances, reversals and late flows."""
    rng = np.random.default_rng(seed)
    rows, ledger = [], []
    for number in range(loans):
        loan, start = f"{number:04d}", int(rng.integers(months - 6))
        balances, days = [float(rng.integers(500, 5000))], 0
        for index in range(start, months):
            if rng.random() < 0.25:
                days = int(rng.choice([0, 0, 0, 30, 60, 90, 120]))
            move = rng.choice(["same", "fall", "rise", "back"], p=[0.5, 0.35, 0.08, 0.07])
            step = {"same": 1, "fall": 0.95, "rise": 1.04, "back": 1}[move]
            balances.append(balances[-2] if move == "back" and len(balances) > 1 else round(balances[-1] * step, 2))
            closure = rng.choice(["repaid", "liquidated", "liquidated", "removed"]) if rng.random() < 0.035 else None
            balance = 0.0 if closure and rng.random() < 0.5 else balances[-1]
            if closure or index == start or rng.random() > 0.04:
                is_blank = (rng.random(3) < 0.04) & (index > start)
                rate = 0.03 + 0.01 * (index % 5)
                values = [None if blank else v for blank, v in zip(is_blank, (balance, days, rate), strict=True)]
                rows.append((loan, month(index), *values, closure, rng.random() < 0.01))
            if rng.random() < 0.2:
                ledger.append(
                    (loan, index, rng.choice(["recovery", "recovery", "cost", "drawing"]), rng.integers(-5, 60))
                )
            if closure:
                delay = int(rng.choice([0, 0, 0, 4]))
                if index + delay < months and rng.random() < 0.9:
                    ledger.append((loan, index + delay, "recovery", round(balances[-1] * rng.random(), 2)))
                break
    columns = ["loan_id", "month", "balance", "days_past_due", "interest_rate", "closure", "is_default"]
    ids = [f"{number:04d}" for number in range(loans)]
    return {
        "loans": pd.DataFrame({"loan_id": ids, "segment": rng.choice(["a", "b"], loans)}),
        "loan_months": pd.DataFrame(rows, columns=columns).astype({"days_past_due": "Int64"}),
        "cash_flows": flows(*ledger),
    }
