"""The real arrears series of four countries and six US banks: as a workspace, or forecast without dbt."""

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from models_py.forecasting.evaluation import evaluate
from models_py.forecasting.information import Target
from tests.support.workspaces import SHARED, landed

EVERY_ORIGIN = 600
SERIES = {
    "us_all_loans": ("us/DRALACBS.csv", None),
    "us_business": ("us/DRBLACBS.csv", None),
    "us_credit_cards": ("us/DRCCLACBS.csv", None),
    "us_consumer": ("us/DRCLACBS.csv", None),
    "us_mortgages": ("us/DRSFRMACBS.csv", None),
    "spain": ("spain/be0403.csv", "D_BEEA2020"),
    "brazil": ("brazil/bcb_21084.csv", None),
    "peru": ("peru/bcrp_PN07746EM_crudo.csv", None),
}
PREDICTORS = {
    "us": {"unemployment": ("us/UNRATE.csv", None), "short_rate": ("us/TB3MS.csv", None)},
    "spain": {"unemployment": ("spain/LRHUTTTTESM156S.csv", None)},
    "brazil": {"inflation": ("brazil/bcb_433.csv", None), "policy_rate": ("brazil/bcb_4390.csv", None)},
    "peru": {
        "policy_rate": ("peru/Mensuales-20260725-161706.csv", None),
        "unemployment": ("peru/macro_2018_2025_rounded_extract.csv", "desempleo_lima"),
    },
}


def arrears_config(country):
    targets = {name: source for name, source in SERIES.items() if name.startswith(country)}
    sources = (targets | PREDICTORS[country]).items()
    macro = {
        name: {"file": str(SHARED / "data/macro" / file), "column": column, "unit": "percent"}
        for name, (file, column) in sources
    }
    return {"macro": macro, "forecasts": {"targets": list(targets)}}


def _target(rate, predictors):
    months = 3 if rate.index.to_series().diff().min().days > 31 else 1
    rate = rate[rate > 0].asfreq(f"{months}MS")
    calendar = pd.date_range(end=rate.index[-1], periods=len(rate) + 12 // months, freq=rate.index.freq)
    changes = predictors.resample("QS" if months == 3 else "MS").mean().diff().reindex(calendar)
    return Target(logit(rate), changes, pd.DataFrame(index=rate.index), 12 // months)


def arrears_targets(root):
    """The eight series, read by the product's readers."""
    targets = {}
    for country, predictors in PREDICTORS.items():
        config = arrears_config(country)
        rows = landed(root / country, config, "macro_observations")
        values = rows.pivot(index="observed_on", columns="series", values="value") / 100
        for name in config["forecasts"]["targets"]:
            targets[name] = _target(values[name].dropna(), values[sorted(predictors)])
    return targets


def bank_targets(us):
    """The banks' 29 series, with the predictors of the target `us`."""
    rates = pd.read_csv(SHARED / "data/us_banks/noncurrent_percent.csv", index_col="quarter") / 100
    rates.index = pd.PeriodIndex(rates.index, freq="Q").to_timestamp()
    predictors = us.predictors[: rates.index[-1]]
    return {name: Target(logit(rate), predictors, rates[[]], 4) for name, rate in rates.items()}


def backtests(targets, origins):
    """Each forecast up to six periods ahead whose outcome is known, with its squared error and the random walk's."""
    tables = []
    for name, target in targets.items():
        rows, rate = evaluate(target, 6, origins).forecasts, expit(target.logit.to_numpy())
        places = target.logit.index.get_indexer(rows["origin"])
        actual = pd.Series(rate).reindex(places + rows["horizon"]).to_numpy()
        is_covered = rows["lower"].le(actual) & rows["upper"].ge(actual)
        rows = rows.assign(
            series=name,
            square=(rows["forecast"] - actual) ** 2,
            walk_square=(rate[places] - actual) ** 2,
            coverage=is_covered.astype(float).where(rows["lower"].notna()),
        )
        tables.append(rows.dropna(subset="square"))
    return pd.concat(tables, ignore_index=True)


def last_origins(rows):
    """The 48 origins of each series that the product scores by default."""
    return rows[rows.groupby("series")["origin"].rank("dense", ascending=False) <= 48]


def scores(rows):
    """`rmse_ratio` and `coverage` by series, model and horizon, as in the mart forecast_scores."""
    means = rows.groupby(["series", "model", "horizon"])[["square", "walk_square", "coverage"]].mean()
    return means.assign(rmse_ratio=np.sqrt(means["square"] / means["walk_square"])).reset_index()
