from typing import Any

import pyarrow as pa

from models_py.importing import IMPORT_LOCK
from models_py.outputs import Outputs, as_frame, columns

OUTPUTS = {
    "backtests": columns(
        varchar="portfolio segment scenario",
        integer="origin_number horizon_months",
        double="defaults defaulted_balance loss repayments survivors",
    ),
}


def model(dbt: Any, session: Any) -> pa.Table:
    dbt.config(materialized="fitted")
    parameters = as_frame(dbt.ref("int_backtest_parameters"), "portfolio, origin_number")
    if parameters.empty:
        return Outputs().as_table(OUTPUTS)

    with IMPORT_LOCK:
        from models_py.projection.backtesting import backtest_portfolios

    loans = as_frame(dbt.ref("int_backtest_loans"), "loan_key")
    macro = as_frame(dbt.ref("int_monthly_states"), "series, month_number")
    return backtest_portfolios(parameters, loans, macro).as_table(OUTPUTS)
