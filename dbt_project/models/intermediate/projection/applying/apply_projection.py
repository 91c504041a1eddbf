from typing import Any

import pyarrow as pa

from models_py.importing import IMPORT_LOCK
from models_py.outputs import MISFITS, Outputs, as_frame, columns

_BY_LOAN = columns(
    varchar="portfolio scenario",
    integer="loan_key",
    double="pd_expected pd_12m pd_lifetime exposure_12m exposure_lifetime ecl_12m ecl_lifetime "
    "undiscounted_exposure_12m undiscounted_exposure_lifetime",
)
OUTPUTS = {
    "misfits": MISFITS,
    "loans": _BY_LOAN,
    "challenger": _BY_LOAN,
    "yearly": columns(
        varchar="portfolio segment scenario",
        integer="horizon_months",
        double="defaults defaulted_balance loss repayments survivors",
    ),
    "defaulted": columns(varchar="portfolio scenario", integer="episode_id", double="lgd base_lgd"),
    "links": columns(varchar="portfolio segment scenario", boolean="moves_defaults moves_lgd is_extrapolated"),
    "ordered_scenarios": columns(varchar="portfolio worse better"),
    "economy": columns(varchar="portfolio scenario series", integer="months_ahead", double="value"),
    "assumptions": columns(varchar="portfolio assumption value meaning"),
    "coefficients": columns(
        varchar="portfolio segment outcome term", integer="bucket months_in_default", double="coefficient"
    ),
}


def model(dbt: Any, session: Any) -> pa.Table:
    dbt.config(materialized="fitted")
    parameters = as_frame(dbt.ref("int_applied_parameters"), "portfolio")
    if parameters.empty:
        return Outputs().as_table(OUTPUTS)

    with IMPORT_LOCK:
        from models_py.projection.applying import Book, apply_portfolios

    book = Book(
        as_frame(dbt.ref("int_projected_loans"), "loan_key", "* exclude (loan_id)"),
        as_frame(dbt.ref("int_projected_defaults"), "portfolio, segment, episode_id"),
        as_frame(dbt.ref("int_projection_paths"), "portfolio, scenario, series, step"),
        as_frame(dbt.ref("int_own_choices").filter("loan_key is not null"), "loan_key"),
        as_frame(dbt.ref("int_own_curves"), "curve_id, horizon_months"),
    )
    macro = as_frame(dbt.ref("int_monthly_states"), "series, month_number")
    return apply_portfolios(parameters, book, macro).as_table(OUTPUTS)
