"""The real US mortgages in ../shared, as a workspace's configuration."""

import pandas as pd

from tests.support.workspaces import SHARED, built, tables_in, write_frames

RMBS = SHARED / "data/us_rmbs"


def rmbs_portfolio(**settings):
    return tables_in(
        RMBS, loan_months=RMBS / "loan_quarters.csv.gz", units={"current_ltv": "percent"}, settings=settings
    )


def rmbs_macro():
    return {
        "unemployment": {"file": RMBS / "macro.csv", "column": "unemployment", "unit": "percent"},
        "house_prices": {"file": RMBS / "macro.csv", "column": "house_prices"},
    }


def as_it_stood(folder, month):
    """Nothing that happened after `month` is in the files."""
    loans, defaults, flows = (pd.read_csv(RMBS / f"{name}.csv") for name in ("loans", "defaults", "cash_flows"))
    panel = pd.read_csv(RMBS / "loan_quarters.csv.gz").query("month <= @month")
    defaults.loc[defaults["end_date"] > month, ["end_date", "outcome"]] = None
    frames = {
        "loans": loans[loans["loan_id"].isin(panel["loan_id"])],
        "loan_months": panel,
        "defaults": defaults.query("default_date <= @month"),
        "cash_flows": flows.query("date <= @month"),
    }
    return write_frames(folder, frames, units={"current_ltv": "percent"})


def refitted_at(root, months=("2007-06", "2008-06", "2008-12", "2010-12", "2012-12")):
    """Two years' defaults from each month, as projected with the economy that came, and as they came."""
    config = {
        "portfolios": {month: as_it_stood(root / month, month) for month in months},
        "macro": rmbs_macro(),
        "scenarios": {"came": {"file": RMBS / "macro.csv", "columns": {name: name for name in rmbs_macro()}}},
        "settings": {"collateral_index": "house_prices", "discount": "contract", "projection_backtests": 0},
    }
    marts = built(root, config, ["projection"])
    found = marts("loss_projections", segment="(all)", scenario="came", horizon_months=24).set_index("portfolio")
    panel, defaults = pd.read_csv(RMBS / "loan_quarters.csv.gz"), pd.read_csv(RMBS / "defaults.csv")
    for month in months:
        performing = panel.query("month == @month and not is_default and closure.isna()")["loan_id"]
        dates = defaults.loc[defaults["loan_id"].isin(performing), "default_date"]
        found.loc[month, "actual"] = (dates <= str(pd.Period(month, "M") + 24)).sum()
    return found[["defaults", "actual"]].assign(ratio=found["defaults"] / found["actual"])
