"""Additive calibration by quintile (section 4.6 of the study), and the C-index (4.3.5)."""

from dataclasses import dataclass

import numpy as np
from scipy import stats

from models_py.arrays import Floats


@dataclass(frozen=True)
class Calibration:
    edges: Floats
    shifts: Floats

    @classmethod
    def fit(cls, out_of_fold: Floats, lgd: Floats) -> "Calibration":
        edges = np.quantile(out_of_fold, [0.2, 0.4, 0.6, 0.8])
        quintile = np.searchsorted(edges, out_of_fold)
        counts, errors = np.bincount(quintile, minlength=5), np.bincount(quintile, lgd - out_of_fold, 5)
        return cls(edges, np.where(counts > 0, errors / counts.clip(1), (lgd - out_of_fold).mean()))

    def __call__(self, predicted: Floats) -> Floats:
        return np.clip(predicted + self.shifts[np.searchsorted(self.edges, predicted)], 0, 1)


def c_index(lgd: Floats, predicted: Floats) -> float:
    """Of the pairs whose losses differ, the share that the predictions order rightly. A tie counts half."""

    def untied_pairs(values: Floats) -> float:
        counts = np.unique(values, return_counts=True)[1].astype(float)
        return float(len(values) ** 2 - counts @ counts)

    if not untied_pairs(lgd):
        return np.nan
    if not untied_pairs(predicted):
        return 0.5
    # Kendall's tau-b takes n log n steps, and differs from Somers' D only in its denominator.
    somers = stats.kendalltau(lgd, predicted).statistic * np.sqrt(untied_pairs(predicted) / untied_pairs(lgd))
    return float(somers + 1) / 2
