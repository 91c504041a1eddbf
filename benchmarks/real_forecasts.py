"""Errors over the random walk's, and the bands' coverage, on the real arrears series in ../shared. Prints Markdown."""

import tempfile
from pathlib import Path

import pandas as pd
from scipy.stats import gmean

from tests.support.real_arrears import (
    EVERY_ORIGIN,
    PREDICTORS,
    SERIES,
    arrears_config,
    arrears_targets,
    backtests,
    bank_targets,
    last_origins,
    scores,
)
from tests.support.real_scenarios import conditional_backtests, summary
from tests.support.workspaces import built


def _print(title: str, table: pd.DataFrame, style: str = ".3f") -> None:
    print(f"\n| {title} | " + " | ".join(map(str, table.columns)) + " |\n|" + "---|" * (table.shape[1] + 1))
    for name, row in table.iterrows():
        print(f"| {name} | " + " | ".join(format(value, style) for value in row) + " |")


def _coverage(table: pd.DataFrame) -> pd.Series:
    return table[table["model"] == "combination"].groupby("horizon")["coverage"].mean()


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        published = pd.concat(
            built(Path(folder, country), arrears_config(country), ["default_rates"])("forecast_scores")
            for country in PREDICTORS
        )
        eight = arrears_targets(Path(folder, "landed"))
    for horizon in (1, 6):
        ratios = published[published["horizon"] == horizon].pivot_table("rmse_ratio", "model", "series")[list(SERIES)]
        ratios["geometric mean"] = gmean(ratios, axis=1)
        _print(f"Eight series, last 48 origins, horizon {horizon}", ratios.drop("random_walk"))

    national, banks = backtests(eight, EVERY_ORIGIN), backtests(bank_targets(eight["us_all_loans"]), EVERY_ORIGIN)
    samples = {
        "Eight series, every origin": national,
        "US banks, every origin": banks,
        "US banks, last 48 origins": last_origins(banks),
    }
    coverage = {"Eight series, last 48 origins": _coverage(published)}
    for name, rows in samples.items():
        table = scores(rows)
        _print(f"{name}, by horizon", table.pivot_table("rmse_ratio", "model", "horizon", gmean).drop("random_walk"))
        coverage[name] = _coverage(table)
    for name, rows in (("US and Spain", national), ("US banks", banks)):
        for year in (2007, 2008):
            coverage[f"{name}, origins in {year}"] = _coverage(scores(rows[rows["origin"].dt.year == year]))
    _print("Coverage of the recommended 70% band, by horizon", pd.DataFrame(coverage).T, ".1%")

    rows = conditional_backtests(eight)
    by_series = {name: summary(own) for name, own in rows.groupby("series")} | {"pooled": summary(rows)}
    _print("Two years ahead, under paths of unemployment", pd.DataFrame(by_series).T, ".3g")


if __name__ == "__main__":
    main()
