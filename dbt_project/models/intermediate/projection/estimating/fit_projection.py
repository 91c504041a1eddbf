from typing import Any

import pyarrow as pa

from models_py.importing import IMPORT_LOCK
from models_py.outputs import PARAMETERS, Outputs, as_frame, columns

OUTPUTS = {"parameters": PARAMETERS | columns(integer="origin_number", boolean="is_today")}


def model(dbt: Any, session: Any) -> pa.Table:
    dbt.config(materialized="fitted")
    origins = as_frame(dbt.ref("int_fit_origins"), "portfolio, origin_number")
    if origins.empty:
        return Outputs().as_table(OUTPUTS)

    with IMPORT_LOCK:
        from models_py.projection.fitting import fit_portfolios

    return fit_portfolios(
        origins,
        as_frame(dbt.ref("int_transition_sample"), "portfolio, month_number, loan_id"),
        as_frame(dbt.ref("int_loss_sample"), "portfolio, origin_number, episode_id, months_in_default"),
        as_frame(dbt.ref("int_fit_segments"), "portfolio, segment"),
        as_frame(dbt.ref("int_monthly_states"), "series, month_number"),
    ).as_table(OUTPUTS)
