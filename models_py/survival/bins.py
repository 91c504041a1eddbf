"""Monotone bins of a numeric driver, with weight of evidence and information value."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from models_py.arrays import Floats, Integers

MIN_SHARE = 0.10
_Z95 = 1.959964


@dataclass(frozen=True)
class Bins:
    """`edges` are upper bounds, included. `table` has a row for each bin, then one for missing values."""

    edges: Floats
    table: pd.DataFrame

    @property
    def information_value(self) -> float:
        return float(self.table["information_value"].sum())

    def weight_of_evidence(self, values: Floats) -> Floats:
        return self.table["weight_of_evidence"].to_numpy()[_place(values, self.edges)]


def _place(values: Floats, edges: Floats) -> Integers:
    return np.where(np.isnan(values), len(edges) + 1, np.searchsorted(edges, values))


def _describe(values: Floats, lgd: Floats, edges: Floats) -> pd.DataFrame:
    place, size = _place(values, edges), len(edges) + 2
    count, loss, squares = (np.bincount(place, weights, size) for weights in (None, lgd, lgd**2))
    mean = loss / np.where(count > 0, count, np.nan)
    # Each episode is one unit, of which `lgd` is lost. Half a unit keeps a pure bin finite.
    lost, kept = (loss + 0.5) / (lgd.sum() + 0.5), (count - loss + 0.5) / (len(lgd) - lgd.sum() + 0.5)
    evidence = np.where(count > 0, np.log(lost / kept), 0)
    return pd.DataFrame(
        {
            "above": [np.nan, *edges, np.nan],
            "up_to": [*edges, np.nan, np.nan],
            "is_missing": np.arange(size) == size - 1,
            "episodes": count,
            "mean_lgd": mean,
            "half_width": _Z95
            * np.sqrt(np.maximum(squares - loss * mean, 0) / np.maximum(count - 1, 1) / count.clip(1)),
            "weight_of_evidence": evidence,
            "information_value": (lost - kept) * evidence,
        }
    )


def _merge_until_valid(values: Floats, lgd: Floats, direction: int) -> Bins:
    known = values[~np.isnan(values)]
    edges = np.unique(np.quantile(known, np.arange(1, 20) / 20, method="lower"))
    edges = edges[edges < known.max()]
    while True:
        table = _describe(values, lgd, edges)
        count, mean, width = (table[name].to_numpy()[:-1] for name in ("episodes", "mean_lgd", "half_width"))
        # Positive where the neighbours' 95% intervals are apart, and in the right order.
        clearance = direction * np.diff(mean) - width[1:] - width[:-1]
        is_small = np.minimum(count[1:], count[:-1]) < MIN_SHARE * len(known)
        is_faulty = is_small | (clearance <= 0)
        if not is_faulty.any():
            return Bins(edges, table)
        edges = np.delete(edges, np.argmin(np.where(is_faulty, clearance, np.inf)))


def find_bins(values: Floats, lgd: Floats) -> Bins | None:
    """The rising or falling bins with the higher information value; None if they tell no episodes apart."""
    bounded = np.clip(lgd, 0, 1)
    best = max((_merge_until_valid(values, bounded, way) for way in (1, -1)), key=lambda bins: bins.information_value)
    return best if (best.table["episodes"] > 0).sum() > 1 else None
