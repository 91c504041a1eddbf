"""The two regressions behind scenario losses: of the default rate, and of LGD, on a scenario's variables."""

import numpy as np
import pandas as pd

from models_py.forecasting.evaluation import forecast_singly
from models_py.forecasting.information import known_at
from models_py.forecasting.run import make_target, scenario_responses
from models_py.outputs import Outputs

HORIZONS = np.array([12, 24])


def link_scenarios(
    targets: pd.DataFrame, losses: pd.DataFrame, predictors: pd.DataFrame, scenarios: pd.DataFrame
) -> Outputs:
    """`targets` are logits of the default rate at the panel's step, and `losses` each segment's LGD by default year."""
    outputs = Outputs()
    for (portfolio, segment, series), _ in targets.groupby(["portfolio", "segment", "series"]):
        view, target = (
            outputs.labelled(portfolio=portfolio, segment=segment),
            make_target(str(series), targets, predictors),
        )
        if known := known_at(target, len(target.logit) - 1):
            # Over two years some model always strays, and few past errors exist to weigh by. The median minds neither.
            step = 12 // target.periods_a_year
            logits = np.nanmedian(forecast_singly(known, HORIZONS[-1] // step)[0], axis=1)
            view.add("base", pd.DataFrame({"horizon_months": HORIZONS, "logit": logits[HORIZONS // step - 1]}))
            # The conditions are monthly, so each period meets those of its last month.
            at_period_ends = target.logit.shift(step - 1, freq="MS")
            paths = scenarios[scenarios["portfolio"] == portfolio]
            _respond(view, "rate_shifts", at_period_ends, predictors, paths, step)
    for (portfolio, segment), years in losses.groupby(["portfolio", "segment"]):
        view, yearly = (
            outputs.labelled(portfolio=portfolio, segment=segment),
            years.set_index("period")["lgd"].sort_index(),
        )
        _respond(view, "lgd_shifts", yearly, predictors, scenarios[scenarios["portfolio"] == portfolio])
    return outputs


def _respond(
    outputs: Outputs, name: str, y: pd.Series, predictors: pd.DataFrame, scenarios: pd.DataFrame, step: int = 1
) -> None:
    responses = scenario_responses(y, predictors, scenarios, 12, has_lag=name == "rate_shifts", stride=step)
    for scenario, response, _, impact in responses:
        table = pd.DataFrame({"horizon_months": HORIZONS, "shift": impact[HORIZONS // step - 1]})
        outputs.add(name, table, scenario=scenario, t_statistic=max(map(abs, response.t_statistics.values())))
