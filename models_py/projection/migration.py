"""How a rating, a utilisation or a monthly driver moves, and what that does to its effect over the months ahead.

Holding today's level would overstate the bad loans' lifetime PD and understate the good ones'. Each horizon takes the
levels that surviving loans really had that long after, so no Markov assumption is made within the history's span.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from models_py.arrays import Floats
from models_py.projection.assumptions import CURRENT
from models_py.projection.characteristics import Characteristic
from models_py.projection.scores import Effect, logistic, logit

# Each is the one before plus an earlier one, so that chaining can stand in where the history is too short.
_HORIZONS = (1, 2, 3, 6, 9, 12, 18, 24, 36, 48, 72, 120, 240, 360)


@dataclass(frozen=True)
class Migration:
    """Both are (horizons, levels now, levels then): shares of loans then up to date, and counts of those then late."""

    horizons: tuple[int, ...]
    up_to_date: Floats
    late: Floats

    @classmethod
    def fit(cls, paths: pd.DataFrame, characteristic: Characteristic, step: int) -> "Migration":
        """`paths` has whole histories, in the order of loan and month."""
        size, codes = characteristic.size + 1, characteristic.codes(paths)
        months = paths["month_number"].to_numpy(np.int64)
        keys, is_late = pd.factorize(paths["loan_id"])[0] * 10**6 + months, paths["bucket"].to_numpy() > 0
        horizons = (0, *(horizon for horizon in _HORIZONS if horizon % step == 0))
        shares, late = {0: np.eye(size)}, [np.zeros((size, size))]
        for before, horizon in pairwise(horizons):
            later = np.minimum(np.searchsorted(keys, keys + horizon), max(len(keys) - 1, 0))
            pairs = np.flatnonzero(keys[later] == keys + horizon)
            cells = (is_late[later[pairs]] * size + codes[pairs]) * size + codes[later[pairs]]
            # A loan's overlapping pairs say little more than one of them.
            counts = np.bincount(cells, minlength=2 * size * size).reshape(2, size, size) * step / horizon
            chained = shares[before] @ shares.get(horizon - before, shares[before])
            blended = counts[0] + CURRENT.migration_prior_loans * chained
            shares[horizon] = blended / blended.sum(axis=1, keepdims=True)
            late.append(counts[1])
        return cls(horizons, np.array(list(shares.values())), np.array(late))

    def applied(self, effect: Effect, odds: float, entry: Effect | None, is_late: bool) -> Effect:
        """The effect by horizon, for a mean loan whose other terms give `odds`.

        `entry` is the level's effect on becoming late, by which late loans lean to the bad levels.
        """
        shares = self.up_to_date
        if is_late:
            leaning = shares * (np.exp(entry.table[0]) if entry else 1)
            shares = self.late + CURRENT.migration_prior_loans * leaning / leaning.sum(axis=2, keepdims=True)
            shares = shares / shares.sum(axis=2, keepdims=True)
        table = logit(shares @ logistic(odds + effect.table[0])) - odds
        table[0] = effect.table[0]
        return Effect(table, self.horizons)
