"""Project the books of past dates with the parameters of those dates, through the economy that then came."""

from functools import partial

import numpy as np
import pandas as pd

from models_py.outputs import Outputs
from models_py.projection.economy import Economy
from models_py.projection.engine import project
from models_py.projection.frames import by_segment, in_chunks, monthly_paths, rows_of, yearly_rows
from models_py.projection.parameters import Fitted

_YEARS = 2


def backtest_portfolios(parameters: pd.DataFrame, loans: pd.DataFrame, macro: pd.DataFrame) -> Outputs:
    """`parameters` has a row for each portfolio and past origin, with the month number up to which macro is known."""
    outputs = Outputs()
    for row in parameters.to_dict("records"):
        origin, known = row["origin_number"], macro[macro["month_number"] <= row["as_of_number"]]
        fitted = Fitted.from_json(row["parameters"], known, origin)
        came = economy_that_came(fitted.base, known)
        book = rows_of(rows_of(loans, "portfolio", row["portfolio"]), "origin_number", origin)
        for segment, rows in by_segment(book) if fitted.models else ():
            parts = in_chunks(rows, partial(project, model=fitted.models[segment], economy=came, years=_YEARS))
            yearly = yearly_rows(np.sum([part.yearly for part in parts], axis=0), ["actual"])
            outputs.add("backtests", yearly, portfolio=row["portfolio"], segment=segment, origin_number=origin)
    return outputs


def economy_that_came(base: Economy, macro: pd.DataFrame) -> Economy:
    later = macro[(macro["month_number"] > base.origin) & macro["series"].isin(base.series)]
    last = later["series"].map({name: series.history.iloc[-1] for name, series in base.series.items()}).astype(float)
    steps = later.assign(path_number=0, step=later["month_number"] - base.origin, change=later["state"] - last)
    return base.under(monthly_paths(steps))
