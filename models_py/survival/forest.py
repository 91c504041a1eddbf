"""scikit-survival's random survival forest, grown so that it is quick and cross-validates itself.

A fifth of the trees leave out each fold of loans. All trees together are the forest, and the fifth that
never saw a loan gives its out-of-fold prediction.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from sksurv.ensemble import RandomSurvivalForest
from sksurv.util import Surv

from models_py.arrays import Floats, Integers
from models_py.survival.cox import SurvivalRows
from models_py.survival.sample import FOLDS


@dataclass(frozen=True)
class ForestShape:
    trees: int = 200
    min_leaf: int = 20
    max_features: float = 0.5


def _leaf_curves(recovered: Floats, at_risk: Floats, pooled_hazards: Floats) -> Floats:
    """Product-limit curves, carried on past each leaf's own follow-up.

    A leaf of young defaults has none past their age, so its curve would stop there and call the rest lost. Each leaf
    therefore holds one more episode, which recovers in the whole sample's shape, at the leaf's own pace so far.
    """
    pace = (recovered.sum(axis=1) + 0.5) / ((at_risk * pooled_hazards).sum(axis=1) + 0.5)
    borrowed = np.minimum(pace[:, None] * pooled_hazards, 1)
    return np.cumprod(1 - (recovered + borrowed) / (at_risk + 1), axis=1, dtype=np.float32)


@dataclass(frozen=True)
class _Grove:
    """Trees that left out one fold, and their nodes' product-limit curves, stacked."""

    trees: list[Any]
    first_nodes: Integers
    node_curves: Floats

    @classmethod
    def grow(cls, rows: SurvivalRows, is_kept: Any, max_months: int, shape: ForestShape, seed: int) -> "_Grove":
        if not rows.is_event[is_kept].any():
            return cls([], np.zeros(0, np.int64), np.ones((1, max_months + 1)))
        forest = RandomSurvivalForest(
            n_estimators=-(-shape.trees // FOLDS),
            min_samples_leaf=shape.min_leaf,
            max_features=shape.max_features,
            # Rows are drawn by weight. One draw an episode, not one a row, gives a tree the sample's real size.
            max_samples=max(2, round(rows.weight[is_kept].sum())),
            n_jobs=-1,
            random_state=seed,
        ).fit(rows.x[is_kept], Surv.from_arrays(rows.is_event[is_kept], rows.month[is_kept]), rows.weight[is_kept])
        trees = [tree.tree_ for tree in forest.estimators_]
        points, month = np.ascontiguousarray(rows.x[is_kept], dtype=np.float32), rows.month[is_kept]
        weight, recovered = rows.weight[is_kept], (rows.weight * rows.is_event)[is_kept]

        def tally(nodes: Integers, count: int) -> tuple[Floats, Floats]:
            """Each node's recoveries and exposure at risk, by month."""
            cells, shape = nodes * (max_months + 1) + month, (count, max_months + 1)
            events, exits = (np.bincount(cells, w, shape[0] * shape[1]).reshape(shape) for w in (recovered, weight))
            return events, np.cumsum(exits[:, ::-1], axis=1)[:, ::-1]

        events, at_risk = tally(np.zeros(len(month), np.int64), 1)
        pooled = events / np.maximum(at_risk, 1e-12)
        curves = np.vstack([_leaf_curves(*tally(tree.apply(points), tree.node_count), pooled) for tree in trees])
        return cls(trees, np.cumsum([0, *(tree.node_count for tree in trees[:-1])]), curves)

    def leaves(self, x: Floats) -> Integers:
        """(rows of x, trees): places in `node_curves`."""
        if not self.trees:
            return np.zeros((len(x), 1), np.int64)
        points = np.ascontiguousarray(x, dtype=np.float32)
        return np.column_stack([tree.apply(points) for tree in self.trees]) + self.first_nodes

    def curves(self, x: Floats, months: slice) -> Floats:
        if not self.trees or not len(x):
            return np.ones((len(x), self.node_curves[:, months].shape[1]))
        leaves = self.leaves(x)
        starts = np.arange(0, leaves.size + 1, len(self.trees))
        shape = (len(x), len(self.node_curves))
        membership = sparse.csr_array((np.ones(leaves.size, np.float32), leaves.ravel(), starts), shape)
        return np.asarray(membership @ self.node_curves[:, months], dtype=float) / len(self.trees)


@dataclass(frozen=True)
class Forest:
    groves: list[_Grove]

    @classmethod
    def fit(cls, rows: SurvivalRows, row_folds: Integers, max_months: int, shape: ForestShape, seed: int) -> "Forest":
        return cls([_Grove.grow(rows, row_folds != fold, max_months, shape, seed + fold) for fold in range(FOLDS)])

    def curves(self, x: Floats, months: slice = slice(None)) -> Floats:
        """The unrecovered share of each row of x, at months 0 to `max_months`."""
        total: Floats = np.asarray(sum(grove.curves(x, months) for grove in self.groves))
        return total / FOLDS

    def tree_curves(self, x: Floats) -> Iterator[Floats]:
        """For each row of x in turn, the (trees, months) curves that the forest averages."""
        for leaves in zip(*(grove.leaves(x) for grove in self.groves), strict=True):
            yield np.vstack([grove.node_curves[own] for grove, own in zip(self.groves, leaves, strict=True)])

    def out_of_fold_curves(self, x: Floats, folds: Integers) -> Floats:
        curves = np.empty((len(x), self.groves[0].node_curves.shape[1]))
        for fold, grove in enumerate(self.groves):
            curves[folds == fold] = grove.curves(x[folds == fold], slice(None))
        return curves
