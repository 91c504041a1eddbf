import pandas as pd

from models_py._released._forms import Function, released_form
from models_py.outputs import Outputs
from models_py.survival import run
from models_py.survival.approved import apply_approved


@released_form(run, "fit_portfolios")
def _without_states(
    living: Function,
    settings: pd.DataFrame,
    episodes: pd.DataFrame,
    drivers: pd.DataFrame,
    recoveries: pd.DataFrame,
    residuals: pd.DataFrame,
) -> Outputs:
    """The first release also applied the multistate model to the open episodes, which is now a step of its own."""
    states = residuals[["episode_id", "month"]].iloc[:0]
    outputs: Outputs = living(settings, episodes.assign(has_own_curve=False), drivers, recoveries, residuals, states)
    for row in outputs["parameters"].to_dict("records"):
        own = episodes[(episodes["portfolio"] == row["portfolio"]) & (episodes["design"] == "by_loan")]
        applied = apply_approved({row["portfolio"]: row["parameters"]}, own, drivers, states)
        outputs.add("residuals_now", applied["residuals_now"])
    return outputs
