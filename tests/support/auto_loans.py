"""The real car loans in ../shared, as they stood at past months."""

import pandas as pd

from tests.support.workspaces import SHARED, built, write_frames

AUTO = SHARED / "data/auto_2017"
CUTS = ("2018-06", "2018-09", "2018-12", "2019-02")


def as_they_stood(root, months, **settings):
    """A portfolio for each month, whose files have nothing later."""
    loans = pd.read_csv(AUTO / "loans.csv")
    panel, flows = (pd.read_csv(AUTO / f"{name}.csv.gz") for name in ("loan_months", "cash_flows"))
    portfolios = {}
    for month in months:
        rows = panel[panel["month"] <= month]
        known = loans[loans["loan_id"].isin(rows["loan_id"])]
        frames = {"loans": known, "loan_months": rows, "cash_flows": flows[flows["date"] <= month]}
        portfolios[month] = write_frames(root / month, frames)
    return built(root, {"portfolios": portfolios, "settings": {"discount": "contract"} | settings}, ["projection"])


def against_the_loss_that_came(marts):
    """By cut: the performing loans' 12-month ECL, and the shortfall of those that defaulted within the year."""
    loans = marts("expected_credit_losses").query("stage < 3 and portfolio in @CUTS")
    came = pd.read_csv(AUTO / "outcomes.csv", dtype={"loan_id": str}).query("months_to_default <= 12")
    came = came.merge(loans, left_on=["cut", "loan_id"], right_on=["portfolio", "loan_id"])
    return pd.DataFrame(
        {"ecl": loans.groupby("portfolio")["ecl_12m"].sum(), "came": came.groupby("portfolio")["shortfall"].sum()}
    )
