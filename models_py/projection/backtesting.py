"""Project the books of past dates with the parameters of those dates, through the economy that then came."""

from functools import partial

import numpy as np
import pandas as pd

from models_py.arrays import Floats
from models_py.outputs import Outputs
from models_py.projection.economy import Economy
from models_py.projection.engine import valued_periods
from models_py.projection.exposure import Schedule
from models_py.projection.frames import by_segment, in_chunks, monthly_paths, rows_of
from models_py.projection.model import Model
from models_py.projection.parameters import Fitted
from models_py.projection.terms import column
from models_py.projection.upgrade import as_read_by


def backtest_portfolios(parameters: pd.DataFrame, loans: pd.DataFrame, macro: pd.DataFrame) -> Outputs:
    """`parameters` has a row for each portfolio and past origin, with the month number up to which macro is known."""
    outputs = Outputs()
    for row in parameters.to_dict("records"):
        origin, known = row["origin_number"], macro[macro["month_number"] <= row["as_of_number"]]
        fitted = Fitted.from_json(row["parameters"], known, origin)
        came = economy_that_came(fitted.base, known)
        book = rows_of(rows_of(loans, "portfolio", row["portfolio"]), "origin_number", origin)
        for segment, rows in by_segment(book) if fitted.models else ():
            followed = _still_followed(rows, row["horizon_months"])
            for table in in_chunks(rows, partial(_by_loan, fitted.models[segment], came, followed)):
                outputs.add("loans", table)
    return outputs


def _still_followed(loans: pd.DataFrame, longest: int) -> Floats:
    """Kaplan and Meier's share of loans that no sale has hidden, by months since the origin."""
    lasted, sold = column(loans, "months_lasted"), column(loans, "sold_after")
    hazards = [np.sum(sold == month) / max(np.sum(lasted >= month), 1) for month in range(longest)]
    return np.cumprod([1, *(1 - np.array(hazards))])


def _by_loan(model: Model, economy: Economy, followed: Floats, loans: pd.DataFrame) -> pd.DataFrame:
    """Each loan's figures after a year and at the longest horizon.

    A sale hides a loan's later months. It cannot cut that loan's own projection short, as the loans that default first
    are not sold. So each month counts, for all loans alike, by the share that was still followed.
    """
    loans, longest = as_read_by(model, loans), len(followed) - 1
    horizons = np.array(sorted({min(longest, 12), longest}))[:, None]
    totals, gone = np.zeros((3, len(horizons), len(loans))), np.zeros((len(horizons), len(loans)))
    for valued in valued_periods(loans, model, economy, int(np.ceil(longest / 12))):
        period, exposure = valued.period, valued.period.defaults * valued.exposure
        is_within = period.end <= horizons
        gone += is_within * (period.defaults + period.repaid)
        for total, part in zip(totals, (period.defaults, exposure, exposure * valued.lgd), strict=True):
            total += np.where(is_within, part * followed[np.minimum(period.end, longest)], 0)
    owed = column(loans, "balance") * Schedule.of(loans, model.step).share(horizons)
    balance = (1 - gone) * owed * followed[horizons]
    figures = dict(zip(("defaults", "exposure", "loss", "surviving_balance"), (*totals, balance), strict=True))
    keys = {"loan_key": np.tile(loans["loan_key"], len(horizons)), "horizon_months": np.repeat(horizons, len(loans))}
    return pd.DataFrame(keys | {name: values.ravel() for name, values in figures.items()})


def economy_that_came(base: Economy, macro: pd.DataFrame) -> Economy:
    later = macro[(macro["month_number"] > base.origin) & macro["series"].isin(base.series)]
    last = later["series"].map({name: series.history.iloc[-1] for name, series in base.series.items()}).astype(float)
    steps = later.assign(path_number=0, step=later["month_number"] - base.origin, change=later["state"] - last)
    return base.under(monthly_paths(steps))
