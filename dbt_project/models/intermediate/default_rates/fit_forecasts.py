from typing import Any

import pyarrow as pa

from models_py.importing import IMPORT_LOCK
from models_py.outputs import Outputs, columns

OUTPUTS = {
    "findings": columns(varchar="series check_name example"),
    "forecasts": columns(varchar="series model", date="origin", integer="horizon", double="forecast lower upper"),
    "impacts": columns(varchar="series scenario", integer="horizon", double="impact"),
    "diagnostics": columns(varchar="series test subject conclusion", double="statistic critical_value p_value"),
}


def model(dbt: Any, session: Any) -> pa.Table:
    dbt.config(materialized="fitted")
    targets = dbt.ref("int_forecast_targets").df()
    if targets.empty:
        return Outputs().as_table(OUTPUTS)

    with IMPORT_LOCK:
        from models_py.forecasting.run import forecast_all

    return forecast_all(
        dbt.source("landing", "forecasts").df(),
        targets,
        dbt.ref("int_predictors").df(),
        dbt.ref("int_forecast_scenarios").df(),
    ).as_table(OUTPUTS)
