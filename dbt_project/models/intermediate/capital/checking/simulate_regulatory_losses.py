from typing import Any

import pyarrow as pa

from models_py.importing import IMPORT_LOCK
from models_py.outputs import Outputs, as_frame, columns

OUTPUTS = {
    "percentiles": columns(
        varchar="portfolio", double="percentile loss mean_loss expected_shortfall loss_error shortfall_error"
    )
}


def model(dbt: Any, session: Any) -> pa.Table:
    dbt.config(materialized="fitted")
    obligors = as_frame(dbt.ref("int_regulatory_obligors"), "portfolio, obligor")
    if obligors.empty:
        return Outputs().as_table(OUTPUTS)

    with IMPORT_LOCK:
        from models_py.projection.simulating import simulate_regulatory

    return simulate_regulatory(obligors).as_table(OUTPUTS)
