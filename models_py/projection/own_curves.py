"""The lender's own PD, LGD and EAD by horizon, spread over months."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from models_py.arrays import Booleans, Floats

# Stands for the infinite cumulative hazard of a PD of 1, and keeps differences finite.
_CERTAIN = 1e9


@dataclass(frozen=True)
class Curves:
    """One curve, or none, for each loan. `table` is (curves, months from 0), and its last row is unknown."""

    table: Floats
    rows: Floats
    last_horizon: Floats

    @classmethod
    def chosen(cls, points: pd.DataFrame, curve_ids: Floats, months: int, is_pd: bool = False) -> "Curves":
        """`points` has curve_id, horizon_months and value, in that order. `curve_ids` is NaN for a loan with none.

        A value holds up to its horizon, and the last one after it. A cumulative PD becomes a cumulative hazard, which
        is straight between horizons and goes on at its last slope.
        """
        wanted = np.unique(curve_ids[np.isfinite(curve_ids)])
        ids, horizons, values = (points[name].to_numpy() for name in ("curve_id", "horizon_months", "value"))
        first, last = np.searchsorted(ids, wanted), np.searchsorted(ids, wanted, side="right") - 1
        span, ahead = max(months, horizons.max(initial=0)) + 1, np.arange(months + 1)
        own = slice(first.min(initial=len(ids)), last.max(initial=-1) + 1)
        keys = ids[own].astype(np.int64) * span + horizons[own]
        upper = np.minimum(own.start + np.searchsorted(keys, wanted[:, None] * span + ahead), last[:, None])
        table = values[upper]
        if is_pd:
            is_first = upper == first[:, None]
            start, before = np.where(is_first, 0, horizons[upper - 1]), np.where(is_first, 0, values[upper - 1])
            low, high = cumulative_hazard(before), cumulative_hazard(table)
            table = low + (high - low) * (ahead - start) / (horizons[upper] - start)
        rows = np.searchsorted(wanted, curve_ids)
        return cls(np.vstack([table, np.full(months + 1, np.nan)]), rows, np.append(horizons[last], np.nan)[rows])

    @property
    def is_given(self) -> Booleans:
        return self.rows < len(self.table) - 1

    def at(self, months: Floats | float) -> Floats:
        """Each loan's value in a month, or in the month that holds a moment. NaN for a loan with no curve."""
        return self.table[self.rows, np.clip(np.ceil(months).astype(int), 0, self.table.shape[1] - 1)]

    def over(self, fitted: Floats, months: Floats | float) -> Floats:
        """The lender's value where it gives one, and else the fitted one."""
        return np.where(self.is_given, self.at(months), fitted)


@dataclass(frozen=True)
class OwnEstimates:
    """`hazard` is None where the chance of default is the fitted one. Otherwise it covers each loan's `life`."""

    hazard: Curves | None
    lgd: Curves
    ead: Curves


def cumulative_hazard(chance: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        return np.minimum(-np.log1p(-chance), _CERTAIN)
