"""The full evaluation of 13 simulated segments of 138 months, the size of the forecasting paper."""

import time

import pandas as pd

from models_py.forecasting.run import forecast_all
from tests.support.series import simulated_target


def main() -> None:
    made = simulated_target(0, 138, siblings=13, predictors=6)

    def long(frame: pd.DataFrame, names: str, values: str) -> pd.DataFrame:
        rows = (
            frame.add_prefix("s").rename_axis("period").reset_index().melt("period", var_name=names, value_name=values)
        )
        return rows.assign(period_months=1)

    start = time.perf_counter()
    outputs = forecast_all(
        pd.DataFrame([{"horizon": 6, "origins": 48}]),
        long(made.siblings, "series", "logit").assign(family="one", is_total=False),
        long(made.predictors, "variable", "change"),
        pd.DataFrame(columns=["series", "scenario"]),
    )
    print(f"{len(outputs['forecasts']):,} forecasts of 13 series in {time.perf_counter() - start:.0f} s")


if __name__ == "__main__":
    main()
