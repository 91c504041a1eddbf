"""RWA and the shortfall of provisions on the real US mortgages, as they stood before the crisis and in it."""

import tempfile
from pathlib import Path

from tests.support.rmbs import as_it_stood, rmbs_macro
from tests.support.workspaces import built

_FIGURES = """
    select
        portfolio,
        is_in_default,
        count(*) as loans,
        sum(ead) / 1e6 as ead_millions,
        weighted_avg(pd, ead) as pd,
        weighted_avg(lgd, ead) as lgd,
        sum(rwa) / sum(ead) as rwa_density,
        sum(expected_loss) / 1e6 as expected_loss_millions,
        sum(provision) / 1e6 as provision_millions
    from capital_requirements group by all order by all
"""

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        settings = {"collateral_index": "house_prices", "discount": "contract", "exposure_class": "mortgage"}
        # Each has a currency of its own, so that their totals stay apart.
        portfolios = {
            month: as_it_stood(Path(folder, month), month) | {"settings": {"currency": currency}}
            for month, currency in (("2006-12", "USD"), ("2010-12", "USN"))
        }
        config = {"portfolios": portfolios, "macro": rmbs_macro(), "settings": settings | {"projection_backtests": 0}}
        marts = built(Path(folder), config, ["capital"])
        warnings = marts("data_quality", severity="warning").groupby("portfolio")["check_name"].agg(", ".join)
        print(marts.sql(_FIGURES).round(4).to_string(), marts("capital_totals").T, warnings.to_dict(), sep="\n\n")
