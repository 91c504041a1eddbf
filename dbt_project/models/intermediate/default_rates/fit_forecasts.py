from typing import Any

import pandas as pd

from models_py.importing import IMPORT_LOCK
from models_py.outputs import Outputs


def model(dbt: Any, session: Any) -> pd.DataFrame:
    dbt.config(materialized="table")
    targets = dbt.ref("int_forecast_targets").df()
    if targets.empty:
        return Outputs().as_table()

    with IMPORT_LOCK:
        from models_py.forecasting.run import forecast_all

    return forecast_all(
        dbt.source("landing", "forecasts").df(),
        targets,
        dbt.ref("int_predictors").df(),
        dbt.ref("int_forecast_scenarios").df(),
    ).as_table()
