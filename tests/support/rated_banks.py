"""Books for capital: tapes with given PDs, panels made from counts, and simulated banks whose true PDs are known."""

import numpy as np
import pandas as pd
from scipy.stats import norm

from tests.support.panels import month

GRADES = {"A": 0.003, "B": 0.008, "C": 0.02, "D": 0.05, "E": 0.12}
CONVERSION = 0.45


def tape(rows):
    """One month of bullets at no interest, each with the lender's own `pd` and `lgd` for capital."""
    rows = pd.DataFrame(rows).reset_index(drop=True)
    rows = rows.assign(loan_id=rows.get("loan_id", rows.index.astype(str)), balance=rows.get("balance", 1000.0))
    months = rows.pop("months") if "months" in rows else pd.Series(30, rows.index)
    rows["maturity_date"] = [month(120 + int(own)) if own > 0 else None for own in months.fillna(30)]
    in_panel = [name for name in ("balance", "credit_limit", "days_past_due") if name in rows]
    own = rows[["loan_id", "pd", "lgd"]]
    return {
        "loans": rows.drop(columns=["pd", "lgd", *in_panel]).assign(repayment=rows.get("repayment", "bullet")),
        "loan_months": rows[["loan_id"]].assign(month=month(120), days_past_due=0).assign(**rows[in_panel]),
        "own_estimates": pd.concat([own.assign(purpose="capital"), own]),
    }


def yearly_panel(moves):
    """From counts of `obligors` who went from `grade` to `to` in a `year`. `D` is default, and blank is repaid."""
    firms = moves.loc[moves.index.repeat(moves["obligors"])].reset_index(drop=True)
    firms = firms.assign(loan_id=firms.index, balance=100.0, is_default=False)
    opening = firms.assign(month=(firms["year"] - 1).astype(str) + "-12", rating=firms["grade"])
    closing = firms.assign(month=firms["year"].astype(str) + "-12", rating=firms["to"].mask(firms["to"] == "D"))
    closing = closing.assign(is_default=firms["to"] == "D", closure=firms["to"].isna().map({True: "repaid"}))
    closing.loc[closing["is_default"], "closure"] = "liquidated"
    return {"loan_months": pd.concat([opening, closing]).drop(columns=["year", "grade", "to", "obligors"])}


def from_default_counts(counts):
    survivors = counts.assign(obligors=counts["obligors"] - counts["defaults"], to=None)
    moves = pd.concat([survivors, counts.assign(obligors=counts["defaults"], to="D")], ignore_index=True)
    return yearly_panel(moves.drop(columns="defaults"))


def simulated_bank(seed, is_rated, years=12, loans=4000, correlation=0.02):
    """Quarterly credit lines, and today's with their true long-run PDs. A year's defaults share one normal factor.

    A line's drawn amount stands still, until at default it has drawn on average `CONVERSION` of what was left.
    """
    rng, names, rows, made = np.random.default_rng([seed, is_rated]), np.array(list(GRADES)), [], loans
    chances, ids = np.array(list(GRADES.values())), np.arange(loans)
    grades, used = rng.integers(0, len(names), 60 * loans), rng.uniform(100, 900, 60 * loans).round(2)
    factors = rng.normal(size=years + 1)
    for quarter in range(4 * years + 1):
        factor = factors[max(quarter - 1, 0) // 4]
        yearly = norm.cdf((norm.ppf(chances) + np.sqrt(correlation) * factor) / np.sqrt(1 - correlation))
        fails = (rng.random(loans) < 1 - (1 - yearly[grades[ids]]) ** 0.25) & bool(quarter)
        balance = used[ids] + fails * (1000 - used[ids]) * rng.uniform(0, 2 * CONVERSION, loans)
        rows.append(
            pd.DataFrame({"loan_id": ids, "month": month(3 * quarter + 2), "balance": balance, "is_default": fails})
        )
        ids = np.where(fails, made + fails.cumsum() - 1, ids)
        rows.append(rows[-1][fails].assign(loan_id=ids[fails], balance=used[ids[fails]], is_default=False))
        made += fails.sum()
    panel = pd.concat(rows).assign(credit_limit=1000, interest_rate=0.0)
    panel["closure"] = panel["is_default"].map({True: "liquidated"})
    lost = panel[panel["is_default"]]
    book = pd.DataFrame(
        {"loan_id": np.arange(made), "is_revolving": True, "rating" if is_rated else "kind": names[grades[:made]]}
    )
    flows = lost[["loan_id"]].assign(date=lost["month"], kind="recovery", amount=0.4 * lost["balance"])
    truth = pd.Series(chances[grades[:made]], np.arange(made).astype(str))
    return {"loans": book, "loan_months": panel, "cash_flows": flows}, truth


def grade_errors(marts, truths):
    """How many standard errors each grade with 20 defaults or more lies from the mean true PD of its loans."""
    loans = marts("capital_requirements").query("portfolio in @truths and not is_in_default")
    loans["truth"] = [truths[name][loan] for name, loan in zip(loans["portfolio"], loans["loan_id"], strict=True)]
    true = loans.groupby(["portfolio", "rating"])["truth"].mean()
    grades = marts("pd_grades").query("portfolio in @truths and defaults >= 20").set_index(["portfolio", "rating"])
    return ((grades["long_run_default_rate"] - true) / grades["std_error"]).dropna()
