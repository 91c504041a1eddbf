from typing import Any

import pyarrow as pa

from models_py.importing import IMPORT_LOCK
from models_py.outputs import Outputs, as_frame, columns

OUTPUTS = {"tests": columns(varchar="portfolio segment rating", integer="month_number", double="p_value")}


def model(dbt: Any, session: Any) -> pa.Table:
    dbt.config(materialized="fitted")
    with IMPORT_LOCK:
        from scipy.special import betainc

    trials, outputs = (
        as_frame(dbt.ref("int_pd_trials").filter("tested_pd is not null"), "portfolio, segment, rating"),
        Outputs(),
    )
    # Jeffreys' test.
    p_values = betainc(trials["defaults"] + 0.5, trials["obligors"] - trials["defaults"] + 0.5, trials["tested_pd"])
    outputs.add("tests", trials[["portfolio", "segment", "rating", "month_number"]].assign(p_value=p_values))
    return outputs.as_table(OUTPUTS)
