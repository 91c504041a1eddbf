from typing import Any

import pandas as pd

from models_py.importing import IMPORT_LOCK
from models_py.outputs import Outputs


def model(dbt: Any, session: Any) -> pd.DataFrame:
    dbt.config(materialized="table")
    episodes = dbt.ref("int_model_episodes").filter("is_modelled").df()
    if episodes.empty:
        return Outputs().as_table()

    with IMPORT_LOCK:
        from models_py.survival.run import fit_portfolios

    return fit_portfolios(
        dbt.ref("int_portfolios").df(),
        episodes,
        dbt.ref("int_model_drivers").df(),
        dbt.ref("int_survival_rows").df(),
        dbt.ref("int_model_residuals").df(),
        dbt.ref("int_model_states").df(),
    ).as_table()
