from typing import Any

import pyarrow as pa

from models_py.importing import IMPORT_LOCK
from models_py.outputs import FINDINGS, Outputs, columns

OUTPUTS = {
    "findings": FINDINGS,
    "diagnostics": columns(
        varchar="test model regime variable conclusion",
        integer="parameter",
        double="statistic p_value",
        boolean="is_chosen",
    ),
    "search": columns(double="threshold aic bic least_squares", integer="low_periods", boolean="is_chosen"),
    "regimes": columns(date="period", varchar="regime", double="switch_value logit_change threshold"),
    "coefficients": columns(varchar="model regime equation term", double="coefficient std_error", integer="periods"),
    "covariances": columns(varchar="model regime variable other_variable", double="covariance"),
    "responses": columns(varchar="model regime impulse response", integer="horizon", double="value cumulative"),
    "percentiles": columns(
        varchar="model scenario", integer="horizon", double="percentile rate monte_carlo_error mean_rate"
    ),
    "sensitivity": columns(
        varchar="model", integer="horizon", double="start_value percentile rate monte_carlo_error mean_rate"
    ),
    "backtests": columns(
        varchar="model",
        date="origin",
        integer="horizon",
        double="actual_rate mean_rate median_rate rate_95 rate_99 probability_above",
    ),
}


def model(dbt: Any, session: Any) -> pa.Table:
    dbt.config(materialized="fitted")
    settings = dbt.ref("int_stress_settings").df()
    if settings.empty:
        return Outputs().as_table(OUTPUTS)

    with IMPORT_LOCK:
        from models_py.stress.run import stress_test

    return stress_test(settings, dbt.ref("int_stress_series").df(), dbt.ref("int_stress_scenarios").df()).as_table(
        OUTPUTS
    )
