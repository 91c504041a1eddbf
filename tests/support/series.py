"""Simulated series to forecast."""

import numpy as np
import pandas as pd

from models_py.forecasting.information import Target


def simulated_target(seed, count=100, siblings=0, predictors=2):
    """A rate whose changes persist and follow the first predictor. Siblings share its trend."""
    rng = np.random.default_rng(seed)
    drivers, changes = rng.normal(size=(count, predictors)), np.zeros(count)
    for t in range(1, count):
        changes[t] = 0.5 * changes[t - 1] + 0.03 * drivers[t - 1, 0] + rng.normal(0, 0.02)
    calendar = pd.date_range("2010-01-01", periods=count, freq="MS")
    logit = pd.Series(-3 + changes.cumsum(), calendar)
    others = pd.DataFrame(logit.to_numpy()[:, None] + rng.normal(0, 0.05, (count, siblings)), calendar)
    return Target(logit, pd.DataFrame(drivers, calendar).add_prefix("x"), others, 12)
