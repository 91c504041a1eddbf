from typing import Any

import pandas as pd

from models_py.importing import IMPORT_LOCK
from models_py.outputs import Outputs


def model(dbt: Any, session: Any) -> pd.DataFrame:
    dbt.config(materialized="table")
    inputs = dbt.ref("int_network_inputs").order("portfolio, scenario, entity, default_year").df()
    if inputs.empty:
        return Outputs().as_table()

    with IMPORT_LOCK:
        from models_py.network.run import fit_networks

    return fit_networks(dbt.ref("int_portfolios").df(), inputs, dbt.ref("int_network_targets").df()).as_table()
