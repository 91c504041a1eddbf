"""The real US mortgages in ../shared, as a workspace's configuration."""

from tests.support.workspaces import SHARED, tables_in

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
