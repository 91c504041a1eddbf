from typing import Any

import pyarrow as pa

from models_py.importing import IMPORT_LOCK
from models_py.outputs import Outputs, as_frame, columns

OUTPUTS = {"scores": columns(varchar="portfolio loan_id", integer="month_number", double="score")}


def model(dbt: Any, session: Any) -> pa.Table:
    dbt.config(materialized="fitted")
    unrated = dbt.ref("int_rated_books").filter("not is_rated").select("portfolio")
    loans = as_frame(
        dbt.ref("int_cohort_loans").join(unrated, "portfolio"), "portfolio, segment, month_number, loan_id"
    )
    if loans.empty:
        return Outputs().as_table(OUTPUTS)

    with IMPORT_LOCK:
        from models_py.projection.neutral import score_portfolios

    parameters = as_frame(dbt.ref("int_applied_parameters"), "portfolio")
    macro = as_frame(dbt.ref("int_monthly_states"), "series, month_number")
    return score_portfolios(parameters, loans, macro).as_table(OUTPUTS)
