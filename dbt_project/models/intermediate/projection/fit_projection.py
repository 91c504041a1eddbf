from typing import Any

import pandas as pd
import pyarrow as pa

from models_py.importing import IMPORT_LOCK
from models_py.outputs import MISFITS, PARAMETERS, Outputs, columns

_YEARLY = columns(
    varchar="portfolio segment scenario",
    integer="horizon_months",
    double="defaults defaulted_balance loss repayments survivors",
)
OUTPUTS = {
    "parameters": PARAMETERS,
    "misfits": MISFITS,
    "loans": columns(
        varchar="portfolio scenario",
        integer="loan_key",
        double="pd_expected pd_12m pd_lifetime exposure_12m exposure_lifetime ecl_12m ecl_lifetime",
    ),
    "yearly": _YEARLY,
    "backtests": _YEARLY | columns(integer="origin_number"),
    "defaulted": columns(varchar="portfolio scenario", integer="episode_id", double="lgd base_lgd"),
    "simulated": columns(
        varchar="portfolio", integer="path_number horizon_months", double="loss", boolean="is_performing"
    ),
    "links": columns(varchar="portfolio segment scenario", boolean="moves_defaults moves_lgd is_extrapolated"),
    "economy": columns(varchar="portfolio scenario series", integer="months_ahead", double="value"),
    "coefficients": columns(
        varchar="portfolio segment outcome term", integer="bucket months_in_default", double="coefficient"
    ),
}
_OF_LOANS = """
    portfolio, origin_number, segment, loan_key, balance, interest_rate, bucket, months_left, kept, credit_limit,
    expected_drawing, origination_number, last_default_number, collateral_value, valued_number, drivers
"""


def frame(relation: Any, order: str, wanted: str = "*") -> pd.DataFrame:
    """Maps stay in Arrow, since a million Python dictionaries would not fit."""
    table = relation.order(order).select(wanted).to_arrow_table()
    rows: pd.DataFrame = table.to_pandas(
        types_mapper=lambda kind: pd.ArrowDtype(kind) if pa.types.is_map(kind) else None
    )
    return rows


def model(dbt: Any, session: Any) -> pa.Table:
    dbt.config(materialized="fitted")
    origins = frame(dbt.ref("int_projection_origins"), "portfolio, origin_number")
    if origins.empty:
        return Outputs().as_table(OUTPUTS)

    with IMPORT_LOCK:
        from models_py.projection.fitting import Inputs
        from models_py.projection.run import project_portfolios

    inputs = Inputs(
        origins,
        frame(dbt.ref("int_transition_sample"), "portfolio, month_number, loan_id"),
        frame(dbt.ref("int_loss_sample"), "portfolio, origin_number, episode_id, months_in_default"),
        frame(dbt.ref("par_contract_recoveries").filter("months_in_default = 0"), "portfolio, segment"),
        frame(dbt.ref("int_projected_loans"), "portfolio, origin_number, segment, maturity_number, loan_id", _OF_LOANS),
        frame(dbt.ref("int_projected_defaults"), "portfolio, segment, episode_id"),
        frame(dbt.ref("int_projection_paths"), "portfolio, scenario, series, step"),
    )
    approved = dbt.source("landing", "approved_models").filter("model = 'projection'")
    return project_portfolios(
        frame(dbt.ref("int_projection_settings"), "portfolio"),
        inputs,
        frame(dbt.ref("int_monthly_states"), "series, month_number"),
        frame(dbt.ref("int_simulated_paths"), "series, path_number, step"),
        dict(approved.select("portfolio, parameters").fetchall()),
    ).as_table(OUTPUTS)
