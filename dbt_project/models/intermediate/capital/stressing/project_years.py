from typing import Any

import pyarrow as pa

from models_py.importing import IMPORT_LOCK
from models_py.outputs import Outputs, as_frame, columns

OUTPUTS = {
    "years": columns(
        varchar="scenario",
        integer="loan_key year",
        double="surviving_share late_share score pd_12m defaulted_exposure loss ecl_12m ecl_lifetime",
    )
}


def model(dbt: Any, session: Any) -> pa.Table:
    dbt.config(materialized="fitted")
    chosen = dbt.ref("int_stressed_sample").select("loan_key")
    loans = as_frame(dbt.ref("int_projected_loans").join(chosen, "loan_key"), "loan_key")
    if loans.empty:
        return Outputs().as_table(OUTPUTS)

    with IMPORT_LOCK:
        from models_py.projection.applying import Book
        from models_py.projection.looking_ahead import look_ahead

    book = Book(
        loans,
        loans.head(0),
        as_frame(dbt.ref("int_projection_paths"), "portfolio, scenario, series, step"),
        as_frame(dbt.ref("int_own_choices").join(chosen, "loan_key"), "loan_key"),
        as_frame(dbt.ref("int_own_curves"), "curve_id, horizon_months"),
    )
    parameters = as_frame(dbt.ref("int_applied_parameters"), "portfolio")
    return look_ahead(parameters, book, as_frame(dbt.ref("int_monthly_states"), "series, month_number")).as_table(
        OUTPUTS
    )
