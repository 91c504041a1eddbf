"""Banks with one crisis behind them, cut before a second, early in it or before a calm, and what they go on to lose.

There are two kinds. One is the product's simulator. The other shares neither its code nor the projection's form: a
borrower defaults when unseen savings run out, and a workout ends by the jobs and prices of each later quarter.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from tests.support.workspaces import write_frames
from warehouse.simulator import Bank, write_tables
from warehouse.simulator.truth import residual_lgd, rows_at

AS_OF, CUT = "2022-12", 215
MONTHS = pd.date_range("2005-01", periods=CUT + 121, freq="MS")
# The months from the cut to the second crisis's worst.
CUTS = {"before": 21, "early": 12, "calm": None}


@dataclass(frozen=True)
class Future:
    entry: dict
    economy: pd.DataFrame
    performing_loss: float
    defaulted_loss: float


def product_bank(folder, seed, peak):
    patterns = ("collateral", "resumed_payments", "maturities")
    bank = Bank(20_000, seed, patterns=patterns, last_recession=((CUT + peak) / 240, 1.0) if peak else (0, 0))
    [batch] = bank.batches()
    histories, episodes = batch.histories, batch.histories.episodes
    rows = histories.months.sort_values(["loan", "month"])
    at_cut = rows[(rows["month"] == CUT) & (rows["closure"] == 3)]
    ahead = rows[rows["month"].between(CUT + 1, CUT + 24) & rows["is_in_default"]]
    new = ahead[ahead["loan"].isin(at_cut.loc[~at_cut["is_in_default"], "loan"])].drop_duplicates("episode")

    def loss(firsts):
        ages = firsts.set_index("episode")["month"].reindex(episodes.index, fill_value=-1) - episodes["start"]
        lgd = residual_lgd(histories, episodes["rate"].to_numpy(), ages.to_numpy(), patterns)
        return (rows_at(histories, ages.to_numpy())["balance"] * lgd.clip(min=0))[firsts["episode"]].sum()

    series = {name: getattr(bank.economy, name)[: len(MONTHS)] for name in ("unemployment", "house_prices")}
    entry = write_tables(bank, folder, "parquet")
    return Future(entry, pd.DataFrame(series, MONTHS), loss(new), loss(at_cut[at_cut["is_in_default"]]))


def _economy(rng, peak):
    """Jobs are lost in 18 months and regained over five years. Prices fall by a quarter over three, and creep back."""
    time, jobless, prices = np.arange(len(MONTHS)), 0.05, 0.002 * np.arange(len(MONTHS))
    for worst in (70, *([CUT + peak] if peak else [])):
        jobless = jobless + np.interp(time, [worst - 18, worst, worst + 60], [0, 0.05, 0])
        prices = prices + np.interp(time, [worst - 20, worst + 16, worst + 100], [0, -0.35, 0])
    wiggles = pd.DataFrame(rng.normal(size=(len(time), 2))).ewm(span=24, adjust=True).mean().to_numpy()
    return pd.DataFrame({"unemployment": jobless + 0.004 * wiggles[:, 0], "house_prices": 100 * np.exp(prices + 0.02 * wiggles[:, 1])}, MONTHS)


def savings_bank(folder, seed, peak, count=24_000):
    """A quarterly panel of 25-year mortgages that ends at default, and a register."""
    rng = np.random.default_rng(seed)
    economy = _economy(rng, peak)
    jobless, prices = (economy[name].to_numpy() for name in economy)
    start, rate = 3 * rng.integers(0, (CUT + 1) // 3, count) + 2, 0.05
    amount, ltv, score = 1e5 * rng.lognormal(0, 0.4, count), rng.uniform(0.5, 1.0, count), rng.normal(size=count)
    thrift, savings = 0.35 * score + rng.normal(0, 0.35, count), rng.normal(size=count)
    balance, state, default_month = amount.copy(), np.full(count, "due", "U10"), np.full(count, -1)
    end_month, recovered, panel = np.full(count, -1), np.zeros(count), []
    for month in range(2, len(MONTHS), 3):
        value = amount / ltv * prices[month] / prices[start]
        was_paying, in_workout = state == "paying", state == "workout"
        savings = 0.6 * savings + 0.8 * rng.normal(size=count)
        strain = 5 * (jobless[month] - 0.05) + 6 * max(jobless[month] - jobless[max(month - 12, 0)], 0)
        fails = was_paying & (month <= CUT + 24) & (savings + thrift < -2.85 + strain + 1.2 * np.maximum(balance / value - 0.9, 0))
        repays = was_paying & ~fails & (rng.random(count) < 0.025 * (balance < 0.9 * value) + 0.005)
        left = np.maximum(start + 300 - month, 0)
        owed = amount * (1 - (1 + rate / 12) ** -left) / (1 - (1 + rate / 12) ** -300)
        balance = np.where(was_paying & ~fails, owed, balance)

        cures = in_workout & (rng.random(count) < np.clip(0.12 - 1.2 * (jobless[month] - 0.05), 0, 1) * (balance < 1.05 * value))
        is_due = (month - default_month >= 12) & (rng.random(count) < 0.25) | (month - default_month >= 72)
        sells = in_workout & ~cures & is_due
        proceeds = np.minimum(0.65 * value * rng.lognormal(0, 0.15, count), balance)
        recovered = np.select([cures, sells], [balance * (1 + rate) ** ((month - default_month) / 12), proceeds], recovered)
        end_month[cures | sells], default_month[fails] = month, month
        for rows, name in ((start == month, "paying"), (fails, "workout"), (repays, "gone"), (cures, "repaid"), (sells, "liquidated")):
            state[rows] = name
        shown = np.flatnonzero((was_paying | (start == month)) & (month <= CUT))
        columns = {"balance": balance, "current_ltv": balance / value, "is_default": fails, "closure": np.where(repays, "repaid", "")}
        panel.append(pd.DataFrame({"loan_id": shown, "month": MONTHS[month]} | {k: v[shown] for k, v in columns.items()}))

    loans = pd.DataFrame({"loan_id": range(count), "origination_date": MONTHS[start], "score": score.round(2)})
    loans["maturity_date"] = loans["origination_date"] + pd.DateOffset(years=25)
    failed = loans[default_month >= 0].index
    ends = pd.DataFrame({"loan_id": failed, "end_date": MONTHS[end_month[failed]]})
    frames = {
        "loans": loans,
        "loan_months": pd.concat(panel).round({"balance": 2, "current_ltv": 4}).assign(interest_rate=rate),
        "defaults": ends.assign(default_date=MONTHS[default_month[failed]], ead=balance[failed].round(2), interest_rate=rate, outcome=state[failed]),
        "cash_flows": ends.rename(columns={"end_date": "date"}).assign(kind="recovery", amount=recovered[failed].round(2)),
    }

    def loss(rows, valued_at):
        return np.maximum(balance - recovered * (1 + rate) ** ((valued_at - end_month) / 12), 0)[rows].sum()

    in_default = (default_month >= 0) & (default_month <= CUT) & (end_month > CUT)
    return Future(write_frames(folder, frames), economy, loss(default_month > CUT, default_month), loss(in_default, CUT))


def workspace_config(root, futures):
    """Each bank has its own series, and the one scenario `came` continues them all."""
    config = {"as_of": AS_OF, "portfolios": {}, "macro": {}, "scenarios": {"came": {"file": "came.csv", "columns": {}}}}
    economies = pd.concat({name: future.economy for name, future in futures.items()}, axis=1)
    economies.columns = [f"{series} {name}" for name, series in economies.columns]
    economies.rename_axis("month").iloc[: CUT + 1].to_csv(root / "macro.csv")
    economies.rename_axis("month").iloc[CUT + 1 :].to_csv(root / "came.csv")
    for column in economies:
        config["macro"][column] = {"file": "macro.csv", "column": column, "unit": "fraction" if "unemp" in column else "level"}
        config["scenarios"]["came"]["columns"][column] = column
    for name, future in futures.items():
        own = {"projection_series": f"unemployment {name}", "collateral_index": f"house_prices {name}"}
        config["portfolios"][name] = future.entry | {"settings": own}
    grades = {"current_ltv": [0.6, 0.8, 1.0], "is_paying": "auto"}
    return config | {"settings": {"discount": "contract", "grade_by": grades, "projection_backtests": 0}}
