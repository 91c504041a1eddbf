from typing import Any

import pyarrow as pa

from models_py.importing import IMPORT_LOCK
from models_py.outputs import MISFITS, Outputs, columns

OUTPUTS = {
    "misfits": MISFITS,
    "residuals_now": columns(
        varchar="portfolio model",
        integer="episode_id months_in_default",
        double="lgd cure_probability months_to_resolution",
    ),
}


def model(dbt: Any, session: Any) -> pa.Table:
    dbt.config(materialized="fitted")
    loans = dbt.ref("int_multistate_loans").df()
    if loans.empty:
        return Outputs().as_table(OUTPUTS)

    with IMPORT_LOCK:
        from models_py.survival.approved import apply_approved

    parameters = dict(dbt.ref("par_multistate").select("portfolio, parameters").fetchall())
    return apply_approved(parameters, loans, dbt.ref("int_multistate_drivers").df(), loans).as_table(OUTPUTS)
