"""The networks and their baselines. Each is trained once for each set of known cohorts, all in one batch."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from sklearn.linear_model import RidgeCV

from models_py.arrays import Booleans, Floats, Integers
from models_py.network.cohorts import Cohorts
from models_py.network.training import train_as_the_paper, train_with_adam

_FOLDS = 4
# Under weight decay, an input's scale is the prior on its relevance: recent unemployment (x8) and the entity (x11)
# first, older years less and less, and what is borrowed from analogue years least. A few dozen cohorts cannot
# weigh 17 inputs without one.
_RELEVANCE = np.array([*0.3 ** np.arange(1, 8), 1, 0.03, 0.03, 0.5, *[0.03] * 6])


def mean_curve(cohorts: Cohorts, is_known: Booleans, keys: pd.DataFrame | None = None) -> Floats:
    """Each entity's mean curve over its known years, or all entities' where it has none."""
    asked, weights = cohorts.keys if keys is None else keys, cohorts.weights * is_known[:, None]
    own = (asked["entity"].to_numpy()[:, None] == cohorts.keys["entity"].to_numpy()) + 1e-9
    return np.asarray((own @ (weights * cohorts.y) + 1e-18) / (own @ weights + 1e-18))


class Ridge:
    """One regression for each month, with its penalty by leave-one-out.

    Outcome shares are borrowed in training too, as they will be in use, and all inputs are standardised.
    """

    def __init__(self, cohorts: Cohorts, is_known: Booleans) -> None:
        self._cohorts, self._is_known = cohorts, is_known
        borrowed = cohorts.as_forecast(cohorts.keys, cohorts.x, is_known)
        self._centre, spread = borrowed[is_known].mean(axis=0), borrowed[is_known].std(axis=0)
        self._scale = np.where(spread > 1e-9, spread, np.inf) / _RELEVANCE
        self.taught = (borrowed - self._centre) / self._scale
        self._fits = {
            month: RidgeCV(np.logspace(-1, 4, 11)).fit(self.taught[seen], cohorts.y[seen, month], weights[seen])
            for month, weights in enumerate(cohorts.weights.T * is_known)
            if (seen := weights > 0).sum() > 2
        }
        self.fitted = self.predict(cohorts.keys, self.taught)

    def inputs(self, keys: pd.DataFrame, x: Floats) -> Floats:
        return np.asarray((self._cohorts.as_forecast(keys, x, self._is_known) - self._centre) / self._scale)

    def predict(self, keys: pd.DataFrame, inputs: Floats) -> Floats:
        curves = mean_curve(self._cohorts, self._is_known, keys)
        for month, fit in self._fits.items():
            curves[:, month] = inputs @ fit.coef_ + fit.intercept_
        return np.clip(curves, 0, 1)


def ridge(cohorts: Cohorts, is_known: Booleans) -> Floats:
    return Ridge(cohorts, is_known).fitted


@dataclass(frozen=True)
class Learner:
    """`training` is `adam` or `paper`."""

    cohorts: Cohorts
    training: str
    seed: int
    _ridges: dict[bytes, Ridge] = field(default_factory=dict, init=False, repr=False, compare=False)

    def ridge(self, is_known: Booleans) -> Ridge:
        if is_known.tobytes() not in self._ridges:
            self._ridges[is_known.tobytes()] = Ridge(self.cohorts, is_known)
        return self._ridges[is_known.tobytes()]

    def predict(
        self, architecture: str, slopes: list[float], knowns: list[Booleans], keys: pd.DataFrame, x: Floats
    ) -> Floats:
        """(knowns, slopes, rows of x, months)."""
        predict = self._as_the_paper if self.training == "paper" else self._from_ridge
        return np.clip(predict(architecture, slopes, knowns, keys, x), 0, 1)

    def _as_the_paper(
        self, architecture: str, slopes: list[float], knowns: list[Booleans], keys: pd.DataFrame, x: Floats
    ) -> Floats:
        """It trains on raw inputs, with each year's true outcome shares."""
        cohorts = self.cohorts
        weights = np.repeat([cohorts.weights * is_known[:, None] for is_known in knowns], len(slopes), axis=0)
        asked = np.repeat([cohorts.as_forecast(keys, x, is_known) for is_known in knowns], len(slopes), axis=0)
        each_slope = np.tile(slopes, len(knowns))
        networks = train_as_the_paper(architecture, each_slope, cohorts.x[None], cohorts.y, weights, self.seed)
        return networks.predict(asked).reshape(len(knowns), len(slopes), len(x), -1)

    def _from_ridge(
        self, architecture: str, slopes: list[float], knowns: list[Booleans], keys: pd.DataFrame, x: Floats
    ) -> Floats:
        """The ridge's curves, plus as much of the networks' correction as holds in years that they did not see."""
        cohorts, batch = self.cohorts, (len(knowns), len(slopes), _FOLDS)
        years, starts = cohorts.keys["default_year"].to_numpy(), [self.ridge(is_known) for is_known in knowns]
        # The axes are knowns, slopes, folds and cohorts, and then months or inputs.
        taught, asked, left, weights, is_held = (
            np.array(part)[:, None]
            for part in (
                [[start.taught] for start in starts],
                [[start.inputs(keys, x)] for start in starts],
                [[cohorts.y - start.fitted] for start in starts],
                [[cohorts.weights * is_known[:, None]] for is_known in knowns],
                [_folds(years, is_known)[..., None] for is_known in knowns],
            )
        )

        def stacked(part: Floats) -> Floats:
            return np.broadcast_to(part, batch + part.shape[3:]).reshape(-1, *part.shape[3:])

        each_slope = stacked(np.reshape(slopes, (1, -1, 1)))
        correct = train_with_adam(
            architecture, each_slope, stacked(taught), stacked(left), stacked(weights * ~is_held), self.seed
        )
        seen, wanted = (correct(stacked(part)).reshape(*batch, part.shape[3], -1) for part in (taught, asked))
        trust = _trust((seen * is_held).sum(axis=2), left[:, :, 0], weights[:, :, 0], years)
        curves = np.array([start.predict(keys, inputs[0, 0]) for start, inputs in zip(starts, asked, strict=True)])
        return np.asarray(curves[:, None] + trust[..., None, None] * wanted.mean(axis=2))


def _folds(years: Integers, is_known: Booleans) -> Booleans:
    """(folds, cohorts). The known years are dealt out in turn, so that each fold spans the cycle."""
    return np.asarray(np.searchsorted(np.unique(years[is_known]), years) % _FOLDS == np.arange(_FOLDS)[:, None])


def _trust(corrections: Floats, left: Floats, weights: Floats, years: Integers) -> Floats:
    """The slope of what the ridge left on out-of-fold corrections, less its standard error by year, within 0 to 1."""
    in_year = years[:, None] == np.unique(years)
    products, squares = ((weights * corrections * other).sum(axis=-1) @ in_year for other in (left, corrections))
    total = np.maximum(squares.sum(axis=-1), 1e-18)
    slope = products.sum(axis=-1) / total
    error = np.linalg.norm(products - slope[..., None] * squares, axis=-1) / total
    return np.asarray(np.clip(slope - error, 0, 1))
