"""The ordinary products, as portfolios of one workspace, and the product's figures over their truth."""

from dataclasses import replace

import pandas as pd

from tests.support.products import RATINGS, Book, Product, macro_table
from tests.support.workspaces import make_workspace, tables_in

# Each has about 500 defaults a year.
PRODUCTS = {
    "plain": Product(),
    "level principal": Product(is_linear=True),
    "interest only": Product(balloon=1),
    "balloons": Product(balloon=0.6),
    "failing bullets": Product(balloon=1, fails_to_refinance=0.2, live_loans=6000),
    "three months": Product(terms=(3,), prepay=0, miss=0.025, live_loans=3200, years=3),
    "past their date": Product(terms=(12, 24), balloon=1, runs_on=0.5, live_loans=6000),
    "overdrafts": Product(grades="utilisation", migration=0.3, miss=0.008, prepay=0.012),
    "term loans with a limit": Product(shows_limit=True),
    "large is safer": Product(size_power=-0.45),
    "tightened": Product(new_vintages=0.5),
    "loosened": Product(new_vintages=1.8),
    "part sold": Product(sold_share=0.3),
    "part vanished": Product(sold_share=0.3, sale_has_closure=False),
    "status in loans": Product(leaks_status=True),
    "cures": Product(cure=0.5, terms=(84, 120), balloon=1),
    "seasonal": Product(has_season=True),
    "cards": Product(grades="utilisation", migration=0.04, miss=0.009, prepay=0.012),
    "ratings": Product(grades="rating", miss=0.014),
    "moving ratings": Product(grades="rating", migration=0.06, miss=0.013),
    "calm after crisis": Product(
        terms=(300,), years=12, miss=0.007, live_loans=11_000, is_secured=True, workout=(12, 30), economy="crisis"
    ),
    "no crisis": Product(economy="calm"),
    "no crisis, with a proxy": Product(economy="calm"),
    "only 2020": Product(economy="spike"),
    "only 2020, with a proxy": Product(economy="spike"),
    "long workouts": Product(years=2, workout=(30, 40), quick_workouts=0.3),
    "hidden shock": Product(last_year=2.0),
}
ADVERSE_RISE = 0.045
_ECONOMIES = ("crisis", "calm", "spike")


def _settings(name, product):
    economy = product.economy
    settings = {"projection_series": [f"unemployment {economy}"] if economy else []}
    settings |= {"collateral_index": "house_prices"} if product.is_secured else {}
    settings |= {"ratings": RATINGS} if product.grades == "rating" else {}
    if name.endswith("proxy"):
        settings |= {"cycle_proxy": "arrears"} | ({"exclude_periods": [2020]} if economy == "spike" else {})
    return settings


def products_workspace(root, cases, **settings):
    """The portfolio `NAME SEED` for each (name, seed, scale) of `cases`, and every loan's truth."""
    portfolios, truths = {}, []
    for name, seed, scale in cases:
        product, folder = PRODUCTS[name], root / f"{name} {seed}"
        book = Book(replace(product, live_loans=int(scale * product.live_loans)), [seed, list(PRODUCTS).index(name)])
        folder.mkdir(parents=True)
        for table, rows in book.tables().items():
            rows.to_parquet(folder / f"{table}.parquet", index=False)
        portfolios[folder.name] = tables_in(folder, settings=_settings(name, product))
        truth = book.truth()
        truth["adverse_loss_24m"] = book.truth(ADVERSE_RISE)["loss_24m"] if product.economy else None
        truths.append(truth.rename_axis("loan_id").reset_index().assign(portfolio=folder.name, product=name, seed=seed))
    macro, path = {}, {}
    for kind in _ECONOMIES:
        (table := macro_table(kind)).to_csv(root / f"{kind}.csv", index=False)
        macro[f"unemployment {kind}"] = {"file": f"{kind}.csv", "column": "unemployment", "unit": "fraction"}
        last = table["unemployment"].iloc[-1]
        path[f"unemployment {kind}"] = {"2025-01": last + ADVERSE_RISE / 18} | dict.fromkeys(
            ("2026-06", "2027-12"), last + ADVERSE_RISE
        )
    macro["house_prices"] = {"file": "crisis.csv", "column": "house_prices"}
    macro["arrears"] = {"file": "calm.csv", "column": "arrears", "unit": "fraction"}
    config = {"portfolios": portfolios, "macro": macro, "scenarios": {"adverse": {"values": path}}}
    config["settings"] = {"discount": "contract", "mai_window": ["2020-01", "2020-03"]} | settings
    return make_workspace(root, config), pd.concat(truths)


def beside_the_truth(marts, truth):
    return marts("expected_credit_losses").merge(truth, on=["portfolio", "loan_id"], suffixes=("", "_true"))


def ratios(loans, keys, figures=("pd_12m", "ecl_12m", "ecl_lifetime")):
    """Ours over the truth, for each of `keys`, as a mean over the seeds."""
    sums = loans.groupby([*keys, "seed"])[[*figures, *(f"{name}_true" for name in figures)]].sum(skipna=False)
    return pd.DataFrame({name: sums[name] / sums[f"{name}_true"] for name in figures}).groupby(keys, sort=False).mean()
