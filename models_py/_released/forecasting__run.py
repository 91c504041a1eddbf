from collections.abc import Hashable, Iterator

import pandas as pd

from models_py._released.forecasting__conditional import Response, past_year_mean, scenario_departures
from models_py.arrays import Floats
from models_py.forecasting.run import wide

__all__ = ["scenario_responses"]


def _conditions(predictors: pd.DataFrame, periods_a_year: int) -> pd.DataFrame:
    """The past year's mean of each predictor's `condition`, on its own unbroken calendar."""
    rows = predictors[predictors["period_months"] == 12 // periods_a_year]
    if rows.empty:
        return pd.DataFrame()
    calendar = pd.date_range(rows["period"].min(), rows["period"].max(), freq=f"{12 // periods_a_year}MS")
    return past_year_mean(wide(rows, "variable", "condition", calendar), periods_a_year)


def scenario_responses(
    y: pd.Series, predictors: pd.DataFrame, scenarios: pd.DataFrame, periods_a_year: int, has_lag: bool
) -> Iterator[tuple[Hashable, Response, pd.Index, Floats]]:
    """Each scenario that can be linked to `y`, with the link, its steps and its impact at each."""
    if scenarios.empty:
        return
    conditions = _conditions(predictors, periods_a_year)
    for scenario, path in scenarios.groupby("scenario"):
        departures = scenario_departures(path, periods_a_year)
        if response := Response.fit(y, conditions.reindex(columns=departures.columns), has_lag):
            yield scenario, response, departures.index, response.impact(departures)
