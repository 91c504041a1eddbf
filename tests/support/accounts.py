"""A small book whose provision can be worked in the head, and what must hold of any published accounts."""

import numpy as np
import pandas as pd

from tests.support.panels import month

# Bullets at no interest. A's PD is 2% in a year and 4% in its life, and B's twice that. The scenario `bad` loses all.
ESTIMATES = pd.DataFrame(
    [
        {"rating": rating, "horizon_months": months, "pd": years * chance}
        for rating, chance in (("A", 0.02), ("B", 0.04))
        for months, years in ((12, 1), (24, 2), (25, 2))
    ]
    + [{"lgd": 0.5}, {"scenario": "bad", "lgd": 1.0}]
)


def bullets(panel, **columns):
    loans = pd.DataFrame({"loan_id": panel["loan_id"].unique()})
    return loans.assign(origination_date=month(0), maturity_date=month(200), repayment="bullet", rating="A", **columns)


def drifting_book(seed, months, loans=60):
    """The panel, the ledger, and each month's true write-offs and recoveries."""
    rng, book, rows, ledger, gone = np.random.default_rng(seed), {}, [], [], {}
    truth, made = pd.DataFrame(0.0, [month(n) for n in range(months)], ["written_off", "recovered"]), 0
    for index in range(months):
        now = month(index)
        for loan, left in list(gone.items()):
            if rng.random() < 0.1:
                ledger.append((loan, now, "recovery", cash := round(left * rng.random() / 2, 2)))
                truth.loc[now, "recovered"] += cash
                del gone[loan]
        for loan, (balance, days) in list(book.items()):
            draw, closure, lost = rng.random(), None, 0.0
            if days >= 90 and draw < 0.3:
                closure, cash = "liquidated", round(balance * rng.random(), 2)
                ledger.append((loan, now, "recovery", cash))
                gone[loan] = lost = round(balance - cash, 2)
                ledger += [(loan, now, "write_off", lost)] * (rng.random() < 0.5)
            elif days >= 90 and draw < 0.45:
                ledger.append((loan, now, "write_off", lost := round(balance / 3, 2)))
                balance, days = round(balance - lost, 2), days + 30
            elif days >= 90 or draw < (0.7 if days else 0.06):
                days += 30
            elif draw > 0.97:
                closure = rng.choice(["repaid", "sold"]) if not days else None
            else:
                balance, days = round(balance * 0.99, 2), 0
            truth.loc[now, "written_off"] += lost
            rows.append((loan, now, balance, days, closure, rng.choice(["A", "A", "A", "B"])))
            book[loan] = (balance, days)
            if closure:
                del book[loan]
        while len(book) < loans:
            book[loan := f"L{(made := made + 1):03}"] = (round(rng.uniform(1000, 9000), 2), 0)
            rows.append((loan, now, *book[loan], None, "A"))
    panel = pd.DataFrame(rows, columns=["loan_id", "month", "balance", "days_past_due", "closure", "rating"])
    return panel.assign(interest_rate=0.0), pd.DataFrame(ledger, columns=["loan_id", "date", "kind", "amount"]), truth


def assert_accounts_hold(marts):
    """Each identity, from the published tables alone."""
    moves, journal = marts("allowance_movements"), marts("journal")
    booked = marts.sql(
        "select portfolio, as_of_month, sum(round(ecl, 2)) as ecl from history.expected_credit_losses group by all"
    ).set_index(["portfolio", "as_of_month"])["ecl"]
    assert set(zip(moves["portfolio"], moves["to_month"], strict=True)) == set(booked.index)
    for portfolio, own in moves.groupby("portfolio"):
        before = None
        for to_month, rows in own.groupby("to_month"):
            cells = rows.pivot_table(["allowance", "gross_amount"], ["segment", "stage"], "step", "sum", 0)
            for name in ("allowance", "gross_amount"):
                steps = cells[name]
                np.testing.assert_allclose(steps.drop(columns="closing").sum(axis=1), steps["closing"], 0, 1e-6)
                assert abs(steps.filter(like="transfers").sum().sum()) < 1e-6
                if before:
                    assert steps["opening"].sub(before[1][name]["closing"], fill_value=0).abs().max() < 1e-6
            assert set(rows["from_month"].dropna()) == ({before[0]} if before else set())
            allowance, before = cells["allowance"].sum(), (to_month, cells)
            assert abs(allowance["closing"] - booked[portfolio, to_month]) < 1e-6
            lines = journal[(journal["portfolio"] == portfolio) & (journal["month"] == to_month)]
            net = lines["credit"] - lines["debit"]
            assert (net.groupby(lines["entry"]).sum().abs() < 1e-6).all()
            assert (
                abs(net[lines["account_role"] == "allowance"].sum() - allowance["closing"] + allowance["opening"])
                < 1e-6
            )
