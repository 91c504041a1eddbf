"""Synthetic cohorts with a known link to unemployment, as the network's two input tables."""

import numpy as np
import pandas as pd

from models_py.network.cohorts import INPUTS

MONTHS = (1, 6, 12)


def cohort_tables(seed, loss, noise=0.01, years=20, entities="abc"):
    """`loss` maps unemployment, as (cohorts, 8) from the default year back, to a shift of the whole curve."""
    rng = np.random.default_rng(seed)
    time = np.arange(years + 7)
    series = 0.09 + 0.04 * np.sin(time * rng.uniform(0.5, 0.9) + rng.uniform(0, 6)) + rng.normal(0, 0.008, len(time))
    keys = pd.MultiIndex.from_product([[*entities], range(years)], names=["entity", "default_year"]).to_frame(
        index=False
    )
    unemployment = series[keys[["default_year"]].to_numpy() + 7 - np.arange(8)]
    shift = loss(unemployment) + rng.normal(0, noise, len(keys))
    inputs = keys.join(pd.DataFrame(rng.random((len(keys), 17)), columns=INPUTS)).assign(episodes=50)
    inputs[INPUTS[:7]], inputs["x8"], inputs["x14"] = unemployment[:, 1:], unemployment[:, :2].mean(axis=1), 0.4 + shift
    targets = [keys.assign(months_in_default=month, elbe=0.3 + month / 40 + shift) for month in MONTHS]
    return inputs, pd.concat(targets)
