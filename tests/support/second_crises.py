"""Banks with one crisis behind them, cut before a second, early in it or before a calm, and what they go on to lose.

There are two kinds. One is the product's simulator. The other shares neither its code nor the projection's form: a
borrower defaults when unseen savings run out, and a workout ends by the jobs and prices of each later quarter.
"""

import copy
from dataclasses import dataclass

import duckdb
import numpy as np
import pandas as pd

from tests.support.banks import LITTLE_MAI, held
from tests.support.workspaces import built, write_frames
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
    bank = held(Bank(20_000, seed, patterns=patterns, last_recession=((CUT + peak) / 240, 1.0) if peak else (0, 0)))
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
    return pd.DataFrame(
        {"unemployment": jobless + 0.004 * wiggles[:, 0], "house_prices": 100 * np.exp(prices + 0.02 * wiggles[:, 1])},
        MONTHS,
    )


class _SavingsBank:
    """25-year mortgages, a quarter at a time."""

    rate = 0.05

    def __init__(self, rng, economy, count):
        self.economy = economy.to_numpy().T
        self.start = 3 * rng.integers(0, (CUT + 1) // 3, count) + 2
        self.amount, self.ltv = 1e5 * rng.lognormal(0, 0.4, count), rng.uniform(0.5, 1.0, count)
        self.score = rng.normal(size=count)
        self.thrift, self.savings = 0.35 * self.score + rng.normal(0, 0.35, count), rng.normal(size=count)
        self.balance, self.state = self.amount.copy(), np.full(count, "due", "U10")
        self.default_month, self.end_month, self.recovered = np.full(count, -1), np.full(count, -1), np.zeros(count)

    def quarter(self, rng, month):
        """Move on, and return the panel's rows."""
        unemployment, prices = self.economy
        count, jobless, rate = len(self.start), unemployment[month], self.rate
        value = self.amount / self.ltv * prices[month] / prices[self.start]
        was_paying, in_workout = self.state == "paying", self.state == "workout"
        self.savings = 0.6 * self.savings + 0.8 * rng.normal(size=count)
        strain = 5 * (jobless - 0.05) + 6 * max(jobless - unemployment[max(month - 12, 0)], 0)
        need = -2.85 + strain + 1.2 * np.maximum(self.balance / value - 0.9, 0)
        fails = was_paying & (month <= CUT + 24) & (self.savings + self.thrift < need)
        repays = was_paying & ~fails & (rng.random(count) < 0.025 * (self.balance < 0.9 * value) + 0.005)
        left = np.maximum(self.start + 300 - month, 0)
        owed = self.amount * (1 - (1 + rate / 12) ** -left) / (1 - (1 + rate / 12) ** -300)
        balance = self.balance = np.where(was_paying & ~fails, owed, self.balance)

        age, cure_chance = month - self.default_month, np.clip(0.12 - 1.2 * (jobless - 0.05), 0, 1)
        cures = in_workout & (rng.random(count) < cure_chance * (balance < 1.05 * value))
        sells = in_workout & ~cures & ((age >= 12) & (rng.random(count) < 0.25) | (age >= 72))
        proceeds = np.minimum(0.65 * value * rng.lognormal(0, 0.15, count), balance)
        self.recovered = np.select([cures, sells], [balance * (1 + rate) ** (age / 12), proceeds], self.recovered)
        self.end_month[cures | sells], self.default_month[fails] = month, month
        is_new = self.start == month
        moves = {"paying": is_new, "workout": fails, "gone": repays, "repaid": cures, "liquidated": sells}
        for name, rows in moves.items():
            self.state[rows] = name
        shown = np.flatnonzero(was_paying | is_new)
        columns = {"balance": balance.round(2), "current_ltv": (balance / value).round(4), "is_default": fails}
        columns["closure"] = np.where(repays, "repaid", "")
        return {"loan_id": shown, "month": MONTHS[month]} | {name: values[shown] for name, values in columns.items()}

    def losses_to_come(self, rng):
        """In one future: on the loans that default within two years of the cut, and on those in default at it."""
        bank, is_live = copy.copy(self), np.isin(self.state, ["paying", "workout"])
        vars(bank).update({name: values[is_live] for name, values in vars(self).items() if name != "economy"})
        in_default = bank.state == "workout"
        for month in range(CUT + 3, len(MONTHS), 3):
            bank.quarter(rng, month)
        worth = bank.recovered * (1 + self.rate) ** ((np.maximum(bank.default_month, CUT) - bank.end_month) / 12)
        losses = np.maximum(bank.balance - worth, 0)
        return losses[bank.default_month > CUT].sum(), losses[in_default].sum()


def savings_bank(folder, seed, peak, count=24_000):
    """A quarterly panel that ends at default, and a register. The truth is the mean of ten futures."""
    rng = np.random.default_rng(seed)
    economy = _economy(rng, peak)
    bank = _SavingsBank(rng, economy, count)
    panel = pd.concat(pd.DataFrame(bank.quarter(rng, month)) for month in range(2, CUT + 1, 3))
    loans = pd.DataFrame(
        {"loan_id": range(count), "origination_date": MONTHS[bank.start], "score": bank.score.round(2)}
    )
    loans["maturity_date"] = loans["origination_date"] + pd.DateOffset(years=25)
    has_ended, failed = bank.end_month >= 0, bank.default_month >= 0
    ends = loans[["loan_id"]].assign(end_date=MONTHS[bank.end_month].where(has_ended))
    defaults = ends.assign(default_date=MONTHS[bank.default_month], ead=bank.balance.round(2), interest_rate=bank.rate)
    flows = ends.rename(columns={"end_date": "date"}).assign(kind="recovery", amount=bank.recovered.round(2))
    frames = {
        "loans": loans,
        "loan_months": panel.assign(interest_rate=bank.rate),
        "defaults": defaults.assign(outcome=np.where(has_ended, bank.state, ""))[failed],
        "cash_flows": flows[has_ended],
    }
    truth = np.mean([bank.losses_to_come(rng) for _ in range(10)], axis=0)
    return Future(write_frames(folder, frames), economy, *truth)


def workspace_config(root, futures):
    """Each bank has its own series, and the one scenario `came` continues them all."""
    config = {"as_of": AS_OF, "portfolios": {}, "macro": {}, "scenarios": {"came": {"file": "came.csv", "columns": {}}}}
    economies = pd.concat({name: future.economy for name, future in futures.items()}, axis=1)
    economies.columns = [f"{series} {name}" for name, series in economies.columns]
    economies.rename_axis("month").iloc[: CUT + 1].to_csv(root / "macro.csv")
    economies.rename_axis("month").iloc[CUT + 1 :].to_csv(root / "came.csv")
    for column in economies:
        config["macro"][column] = {
            "file": "macro.csv",
            "column": column,
            "unit": "fraction" if "unemp" in column else "level",
        }
        config["scenarios"]["came"]["columns"][column] = column
    for name, future in futures.items():
        own = {"projection_series": f"unemployment {name}", "collateral_index": f"house_prices {name}"}
        config["portfolios"][name] = future.entry | {"settings": own}
    grades = {"current_ltv": [0.6, 0.8, 1.0], "is_paying": "auto"}
    return config | {
        "settings": {
            "discount": "contract",
            "grade_by": grades,
            "projection_backtests": 0,
            "provision_model": "projection",
            **LITTLE_MAI,
        }
    }


def ratios_to_truth(root, banks, seeds, cuts=CUTS):
    """Two years' projected loss over the true one. `from_curves` is that in default, with the default provisions."""
    cases = [(bank, cut, seed) for bank in banks for cut in cuts for seed in seeds]
    futures = {f"b{n:02}": bank(root / f"b{n:02}", seed, CUTS[cut]) for n, (bank, cut, seed) in enumerate(cases)}
    marts = built(root, workspace_config(root, futures), ["projection"])
    came, base = (
        marts("loss_projections", segment="(all)", scenario=name, horizon_months=24).set_index("portfolio")
        for name in ("came", "base")
    )
    with duckdb.connect(marts.workspace.build_database, read_only=True) as connection:
        query = "select portfolio, sum(curve_elbe * balance) from work.int_open_episodes group by all"
        curves = pd.Series(dict(connection.execute(query).fetchall()))
    truth = pd.DataFrame({name: (f.performing_loss, f.defaulted_loss) for name, f in futures.items()}).T
    ratios = {
        "performing": came["loss"] / truth[0],
        "defaulted": came["loss_on_defaulted"] / truth[1],
        "from_curves": (curves + came["loss_on_defaulted"] - base["loss_on_defaulted"]) / truth[1],
    }
    keys = [(bank.__name__, cut, seed) for bank, cut, seed in cases]
    return (
        pd.DataFrame(ratios).loc[list(futures)].set_axis(pd.MultiIndex.from_tuples(keys, names=["bank", "cut", "seed"]))
    )
