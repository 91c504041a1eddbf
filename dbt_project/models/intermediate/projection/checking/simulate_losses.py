from typing import Any

import pyarrow as pa

from models_py.importing import IMPORT_LOCK
from models_py.outputs import Outputs, as_frame, columns

OUTPUTS = {
    "simulated": columns(
        varchar="portfolio", integer="path_number horizon_months", double="loss", boolean="is_performing"
    ),
}


def model(dbt: Any, session: Any) -> pa.Table:
    dbt.config(materialized="fitted")
    paths = as_frame(dbt.ref("int_simulated_paths"), "series, path_number, step")
    if paths.empty:
        return Outputs().as_table(OUTPUTS)

    with IMPORT_LOCK:
        from models_py.projection.simulating import simulate_portfolios

    applied = dbt.ref("apply_projection")

    def in_base(output: str, wanted: str) -> Any:
        rows = applied.filter(f"output = '{output}'").select(f'unnest("{output}")')
        return rows.filter("scenario = 'base'").select(wanted).set_alias("base")

    loans = dbt.ref("int_projected_loans").join(in_base("loans", "loan_key, ecl_12m"), "loan_key")
    defaulted = dbt.ref("int_projected_defaults").join(in_base("defaulted", "episode_id, base_lgd"), "episode_id")
    return simulate_portfolios(
        as_frame(dbt.ref("int_applied_parameters").filter("parameters is not null"), "portfolio"),
        as_frame(loans, "loan_key"),
        as_frame(defaulted, "portfolio, segment, episode_id"),
        as_frame(in_base("yearly", "*").filter("horizon_months <= 24"), "portfolio, segment, horizon_months"),
        as_frame(dbt.ref("int_monthly_states"), "series, month_number"),
        paths,
    ).as_table(OUTPUTS)
