from typing import Any

import pyarrow as pa

from models_py.importing import IMPORT_LOCK
from models_py.outputs import Outputs, columns

OUTPUTS = {
    "base": columns(varchar="portfolio entity", integer="default_year months_in_default", double="elbe"),
    "validation": columns(
        varchar="portfolio model split entity", integer="default_year months_in_default", double="elbe actual weight"
    ),
    "search": columns(varchar="portfolio model step entity candidate", double="mse", boolean="is_chosen"),
    "slopes": columns(
        varchar="portfolio entity", integer="years_before months_in_default", double="fitted_slope slope"
    ),
}


def model(dbt: Any, session: Any) -> pa.Table:
    dbt.config(materialized="fitted")
    inputs = dbt.ref("int_network_inputs").order("portfolio, scenario, entity, default_year").df()
    if inputs.empty:
        return Outputs().as_table(OUTPUTS)

    with IMPORT_LOCK:
        from models_py.network.run import fit_networks

    settings = dbt.ref("int_fit_settings").df()
    return fit_networks(settings, inputs, dbt.ref("int_network_targets").df()).as_table(OUTPUTS)
