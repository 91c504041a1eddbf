from typing import Any

import pandas as pd

from models_py.importing import IMPORT_LOCK
from models_py.outputs import Outputs


def model(dbt: Any, session: Any) -> pd.DataFrame:
    dbt.config(materialized="table")
    targets, losses = dbt.ref("int_scenario_targets").df(), dbt.ref("int_yearly_lgd").df()
    if targets.empty and losses.empty:
        return Outputs().as_table()

    with IMPORT_LOCK:
        from models_py.scenario_links import link_scenarios

    monthly, coarser = dbt.ref("int_monthly_predictors"), dbt.ref("int_predictors").filter("period_months > 1")
    predictors, scenarios = pd.concat([monthly.df(), coarser.df()]), dbt.ref("int_scenario_departures").df()
    return link_scenarios(targets, losses, predictors, scenarios).as_table()
