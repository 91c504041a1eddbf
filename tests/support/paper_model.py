"""The stress paper's published models, from their seed."""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import logit

from models_py.stress.autoregression import Autoregression, Regime
from models_py.stress.simulation import Start


def paper_model(name):
    rows = pd.read_csv(Path(__file__).parents[2] / "seeds/published_stress_models.csv").query("model == @name")
    regimes = {}
    for regime, equations in rows.groupby("regime", sort=False):
        coefficients = equations.filter(regex="constant|_lag1").to_numpy().T
        volatility = equations["volatility"].to_numpy()
        covariance = equations.filter(like="correlation").to_numpy() * np.outer(volatility, volatility)
        regimes[regime] = Regime(coefficients, covariance, np.nan * coefficients, np.zeros((0, 4)))
    return Autoregression(regimes, switch_column=2, threshold=rows["threshold"].iloc[0])


def paper_start(spread):
    return Start(np.array([[0.00378, 0.00664, spread, 0.00077]]), logit(0.034))
