"""A loan's chance of default, exposure and LGD by month and scenario: the terms whose sum is its ECL."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from models_py.projection.applying import Application
from models_py.projection.engine import Valued, valued_periods
from models_py.projection.own_risks import own_groups

COLUMNS = ("scenario", "months_ahead", "marginal_pd", "exposure", "lgd", "discount_factor", "ecl", "cumulative_pd")


def term_structure(application: Application) -> pd.DataFrame:
    """For a book of one performing loan. Its `ecl` sums to the loan's lifetime ECL in each scenario."""
    book, economy, names = application.book, application.economy, list(application.scenarios)
    model = application.fitted.model_of(book.loans["segment"].iloc[0])
    fitted, _ = application.project_fitted(model, book.loans)
    rows = [
        row | {"scenario": names[group.path]}
        for group in own_groups(book.loans, book.own_choices, book.own_curves, names, fitted, economy)
        if group.own.hazard or model.chain.states
        for row in _months(valued_periods(group.loans, model, economy.path(group.path), application.years, group.own))
    ]
    table = pd.DataFrame(rows, columns=list(COLUMNS))
    table["ecl"] = table["marginal_pd"] * table["exposure"] * table["lgd"] * table["discount_factor"]
    table["cumulative_pd"] = table.groupby("scenario")["marginal_pd"].cumsum()
    return table


def _months(periods: Iterable[Valued]) -> Iterator[dict[str, Any]]:
    """A period of several months shares its chance evenly among them, and gives each its other figures."""
    for valued in periods:
        period = valued.period
        figures = (period.defaults, valued.exposure, valued.contract_lgd, valued.discount, period.alive)
        defaults, exposure, lgd, discount, alive = (np.asarray(figure).item() for figure in figures)
        months = range(period.start + 1, period.end + 1)
        shared = {"marginal_pd": defaults / len(months), "exposure": exposure, "lgd": lgd, "discount_factor": discount}
        yield from (shared | {"months_ahead": month} for month in months)
        if not alive:
            return
