from typing import Any

import pandas as pd

from models_py.importing import IMPORT_LOCK
from models_py.outputs import Outputs


def model(dbt: Any, session: Any) -> pd.DataFrame:
    dbt.config(materialized="table")
    settings = dbt.ref("int_stress_settings").df()
    if settings.empty:
        return Outputs().as_table()

    with IMPORT_LOCK:
        from models_py.stress.run import stress_test

    return stress_test(settings, dbt.ref("int_stress_series").df(), dbt.ref("int_stress_scenarios").df()).as_table()
