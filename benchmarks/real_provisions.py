"""Provisions and downturn LGD on the real US mortgages as they stood at past dates, beside what followed."""

import tempfile
from datetime import date
from pathlib import Path

from tests.support.rmbs import rmbs_macro, rmbs_portfolio
from tests.support.workspaces import built

WAYS = {
    "curve": {},
    "recent": {"current_conditions": "recent"},
    "grades": {"grade_by": {"current_ltv": "auto"}, "collateral_index": "house_prices"},
    "multistate": {"provision_model": "multistate", "collateral_index": "house_prices"},
}


def main() -> None:
    unfitted = {"min_model_episodes": 10**6}
    portfolios = {way: rmbs_portfolio(**(own if way == "multistate" else own | unfitted)) for way, own in WAYS.items()}
    config = {"portfolios": portfolios, "macro": rmbs_macro(), "settings": {"discount": "contract"}}
    with tempfile.TemporaryDirectory() as folder:
        last = built(Path(folder, "last"), config)
        episodes, months = (last(mart, portfolio="curve") for mart in ("default_episodes", "episode_months"))
        for year in (2008, 2010, 2012):
            then = built(Path(folder, str(year)), config, as_of=date(year, 12, 1))
            later = (
                months[months["month"] == f"{year}-12-01"].set_index("loan_id")["residual_lgd"].dropna().clip(lower=0)
            )
            print(f"\n{year}-12")
            for way in WAYS:
                loans = then("defaulted_exposures", portfolio=way).set_index("loan_id")
                ended = loans.loc[later.index]
                balance = ended["balance"].sum()
                print(
                    f"  {way} ({', '.join(sorted(set(loans['elbe_source'])))}): {len(ended)} of {len(loans)} have "
                    f"since ended; provision {ended['expected_loss'].sum() / balance:.1%} of {balance / 1e6:.1f}m, "
                    f"LGD in-default {(ended['lgd_in_default'] * ended['balance']).sum() / balance:.1%}, "
                    f"lost {(later * ended['balance']).sum() / balance:.1%}"
                )
            averages = then.one("long_run_lgd", portfolio="curve", segment="(all)")
            coming = episodes[episodes["default_month"].dt.year.isin([year + 1, year + 2])]["realised_lgd"]
            print(
                f"  long-run {averages['long_run_lgd']:.1%}, downturn {averages['downturn_lgd']:.1%} "
                f"({averages['downturn_basis']}); of the next two years' {len(coming)} defaults, the "
                f"{coming.count()} that have ended lost {coming.clip(lower=0).mean():.1%}"
            )


if __name__ == "__main__":
    main()
