"""The two regressions behind scenario losses: of the default rate, and of LGD, on a scenario's variables."""

import numpy as np
import pandas as pd

from models_py._released.forecasting__run import scenario_responses
from models_py.forecasting.evaluation import forecast_singly
from models_py.forecasting.information import known_at
from models_py.forecasting.run import make_target
from models_py.outputs import Outputs

__all__ = ["HORIZONS", "link_scenarios"]

HORIZONS = np.array([12, 24])


def link_scenarios(
    targets: pd.DataFrame, losses: pd.DataFrame, predictors: pd.DataFrame, scenarios: pd.DataFrame
) -> Outputs:
    """`targets` are monthly logits of the default rate, and `losses` each segment's LGD by default year."""
    outputs = Outputs()
    for (portfolio, segment, series), _ in targets.groupby(["portfolio", "segment", "series"]):
        view, target = (
            outputs.labelled(portfolio=portfolio, segment=segment),
            make_target(str(series), targets, predictors),
        )
        if known := known_at(target, len(target.logit) - 1):
            # Over two years some model always strays, and few past errors exist to weigh by. The median minds neither.
            logits = np.nanmedian(forecast_singly(known, HORIZONS[-1])[0], axis=1)
            view.add("base", pd.DataFrame({"horizon_months": HORIZONS, "logit": logits[HORIZONS - 1]}))
            _respond(view, "rate_shifts", target.logit, predictors, scenarios[scenarios["portfolio"] == portfolio])
    for (portfolio, segment), years in losses.groupby(["portfolio", "segment"]):
        view, yearly = (
            outputs.labelled(portfolio=portfolio, segment=segment),
            years.set_index("period")["lgd"].sort_index(),
        )
        _respond(view, "lgd_shifts", yearly, predictors, scenarios[scenarios["portfolio"] == portfolio])
    return outputs


def _respond(outputs: Outputs, name: str, y: pd.Series, predictors: pd.DataFrame, scenarios: pd.DataFrame) -> None:
    responses = scenario_responses(y, predictors, scenarios, 12, has_lag=name == "rate_shifts")
    for scenario, response, _, impact in responses:
        table = pd.DataFrame({"horizon_months": HORIZONS, "shift": impact[HORIZONS - 1]})
        outputs.add(name, table, scenario=scenario, t_statistic=max(map(abs, response.t_statistics.values())))
