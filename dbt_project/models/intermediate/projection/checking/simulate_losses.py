from typing import Any

import pyarrow as pa

from models_py.importing import IMPORT_LOCK
from models_py.outputs import Outputs, as_frame, columns

OUTPUTS = {
    "percentiles": columns(
        varchar="portfolio model",
        integer="horizon_months",
        double="percentile loss performing_loss mean_loss expected_shortfall loss_error shortfall_error",
    ),
    "scenarios": columns(varchar="portfolio scenario", integer="horizon_months", double="loss percentile"),
    "shares": columns(varchar="portfolio segment obligor", integer="horizon_months", double="percentile loss"),
    "findings": columns(varchar="portfolio check_name example"),
}


def model(dbt: Any, session: Any) -> pa.Table:
    dbt.config(materialized="fitted")
    parameters = as_frame(dbt.ref("int_applied_parameters"), "portfolio")
    if parameters.empty:
        return Outputs().as_table(OUTPUTS)

    with IMPORT_LOCK:
        from models_py.projection.simulating import Exposures, simulate_portfolios

    risks = dbt.ref("loan_risks").filter("scenario = 'base'")
    performing = risks.select("portfolio, loan_id, pd_12m, pd_lifetime, ead, lgd, ecl_12m")
    defaulted = risks.select("portfolio, loan_id, lgd as base_lgd")
    losses = dbt.ref("loss_projections").filter("segment <> '(all)' and horizon_months <= 24")
    exposures = Exposures(
        as_frame(
            dbt.ref("int_projected_loans").join(performing, "portfolio, loan_id"),
            "loan_key",
            "*, coalesce(obligor_id, loan_id) as obligor",
        ),
        as_frame(
            dbt.ref("int_projected_defaults").join(defaulted, "portfolio, loan_id"), "portfolio, segment, episode_id"
        ),
        as_frame(dbt.ref("par_ecl_errors"), "portfolio, segment"),
        as_frame(losses, "portfolio, segment, scenario, horizon_months"),
    )
    macro = as_frame(dbt.ref("int_monthly_states"), "series, month_number")
    return simulate_portfolios(parameters, exposures, macro).as_table(OUTPUTS)
