from typing import Any

import pyarrow as pa

from models_py.importing import IMPORT_LOCK
from models_py.outputs import Outputs, as_frame, columns

OUTPUTS = {"bounds": columns(varchar="portfolio segment rating", double="bound")}


def model(dbt: Any, session: Any) -> pa.Table:
    dbt.config(materialized="fitted")
    with IMPORT_LOCK:
        from scipy.special import betaincinv

    few = dbt.ref("int_grade_averages").filter("bound_defaults is not null and bound_obligors > bound_defaults")
    grades, outputs = as_frame(few, "portfolio, segment, rating"), Outputs()
    defaults, obligors = grades["bound_defaults"], grades["bound_obligors"]
    bounds = betaincinv(defaults + 1, obligors - defaults, grades["confidence"])
    outputs.add("bounds", grades[["portfolio", "segment", "rating"]].assign(bound=bounds))
    return outputs.as_table(OUTPUTS)
