"""The networks and their baselines. Each is trained once for each set of known cohorts, all in one batch."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from sklearn.linear_model import RidgeCV

from models_py.arrays import Booleans, Floats
from models_py.network.cohorts import Cohorts
from models_py.network.training import train_as_the_paper, train_with_adam

_ENSEMBLE = 3
# Under weight decay, an input's scale is the prior on its relevance: recent unemployment (x8) and the entity (x11)
# first, older years less and less, and what is borrowed from analogue years least. A few dozen cohorts cannot
# weigh 17 inputs without one.
_RELEVANCE = np.array([*0.3 ** np.arange(1, 8), 1, 0.03, 0.03, 0.5, *[0.03] * 6])


def _inputs(cohorts: Cohorts, is_known: Booleans, keys: pd.DataFrame, x: Floats, is_raw: bool) -> tuple[Floats, Floats]:
    """Inputs to train on, and to predict from.

    The paper trains on each year's true outcome shares. Otherwise those are borrowed in training too, as they
    will be in use, and all inputs are standardised.
    """
    asked = cohorts.as_forecast(keys, x, is_known)
    if is_raw:
        return cohorts.x, asked
    taught = cohorts.as_forecast(cohorts.keys, cohorts.x, is_known)
    centre, scale = taught[is_known].mean(axis=0), taught[is_known].std(axis=0)
    scale = np.where(scale > 1e-9, scale, np.inf) / _RELEVANCE
    return (taught - centre) / scale, (asked - centre) / scale


@dataclass(frozen=True)
class Learner:
    """`training` is `adam` or `paper`."""

    cohorts: Cohorts
    training: str
    seed: int

    def predict(
        self, architecture: str, slopes: list[float], knowns: list[Booleans], keys: pd.DataFrame, x: Floats
    ) -> Floats:
        """(knowns, slopes, rows of x, months)."""
        is_paper = self.training == "paper"
        copies = 1 if is_paper else _ENSEMBLE
        inputs = [_inputs(self.cohorts, is_known, keys, x, is_paper) for is_known in knowns]
        weights = [self.cohorts.weights * is_known[:, None] for is_known in knowns]
        taught, asked, cell_weights = (
            np.repeat(part, len(slopes) * copies, axis=0) for part in (*zip(*inputs, strict=True), weights)
        )
        train = train_as_the_paper if is_paper else train_with_adam
        each_slope = np.tile(np.repeat(slopes, copies), len(knowns))
        networks = train(architecture, each_slope, taught, self.cohorts.y, cell_weights, self.seed)
        curves = networks.predict(asked).reshape(len(knowns), len(slopes), copies, len(x), -1)
        return np.clip(curves.mean(axis=2), 0, 1)


def mean_curve(cohorts: Cohorts, is_known: Booleans) -> Floats:
    """Each entity's mean curve over its known years, or all entities' where it has none."""
    entity, weights = cohorts.keys["entity"].to_numpy(), cohorts.weights * is_known[:, None]
    own = (entity[:, None] == entity) + 1e-9
    return np.asarray((own @ (weights * cohorts.y) + 1e-18) / (own @ weights + 1e-18))


def ridge(cohorts: Cohorts, is_known: Booleans) -> Floats:
    """One regression for each month, with its penalty by leave-one-out."""
    taught, asked = _inputs(cohorts, is_known, cohorts.keys, cohorts.x, is_raw=False)
    curves = mean_curve(cohorts, is_known)
    for month, weights in enumerate(cohorts.weights.T * is_known):
        if (seen := weights > 0).sum() > 2:
            fit = RidgeCV(np.logspace(-1, 4, 11)).fit(taught[seen], cohorts.y[seen, month], weights[seen])
            curves[:, month] = fit.predict(asked)
    return np.clip(curves, 0, 1)
