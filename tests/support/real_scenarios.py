"""Forecasts of real arrears two years ahead under paths of unemployment, from each origin with ten years of history."""

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from models_py.forecasting.conditional import fit_link, impact
from models_py.forecasting.evaluation import evaluate
from tests.support.real_arrears import EVERY_ORIGIN


def _origins(target):
    year, y = target.periods_a_year, target.logit
    # Only distances from the last known value matter, so the summed changes serve as the level.
    jobless = target.predictors[["unemployment"]].cumsum()
    forecasts = evaluate(target, 2 * year, EVERY_ORIGIN).forecasts
    base = forecasts.query("model == 'combination' and horizon == 2 * @year").set_index("origin")["forecast"]
    for origin in base.index:
        if min(len(y[:origin]), jobless[:origin].count().item()) < 10 * year:
            continue
        link = fit_link(y[:origin], jobless[:origin], {"unemployment": 1}, year)
        came = (jobless[origin:] - jobless.loc[origin]).iloc[1 : 2 * year + 1]
        four_points = pd.DataFrame({"unemployment": np.full(2 * year, 0.04)})
        row = {"origin": origin, "least_rise": np.nan_to_num(impact(link, four_points, year)).min()}
        if came.count().item() == 2 * year:
            # Where the product would give no figure, the base is scored.
            forecast = expit(logit(base[origin]) + np.nan_to_num(impact(link, came, year)[-1]))
            actual = expit(y[came.index[-1]])
            row |= {"square": (forecast - actual) ** 2, "walk_square": (expit(y[origin]) - actual) ** 2}
        yield row


def conditional_backtests(targets):
    """For the US and Spain: the least that four points add to the logit, and the errors given the true path."""
    chosen = {name: target for name, target in targets.items() if name.startswith(("us", "spain"))}
    return pd.concat(pd.DataFrame(_origins(target)).assign(series=name) for name, target in chosen.items())


def summary(rows):
    return {
        "origins": len(rows),
        "lowered": (rows["least_rise"] < 0).mean(),
        "raised": (rows["least_rise"] > 0).mean(),
        "rmse_ratio": np.sqrt(rows["square"].sum() / rows["walk_square"].sum()),
    }
