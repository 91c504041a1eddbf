"""Boosted trees as plain lists, which a calibration can keep and any later release can apply."""

from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import softmax

from models_py.arrays import Floats

_CHUNK = 32_768


@dataclass(frozen=True)
class Trees:
    """Each output is its `baseline` plus its `trees`. A tree is a value, or [column, bound, up to it, over it].

    With `classes`, the outputs are log odds, and the result has their chances in those of its `width` columns.
    """

    baseline: list[float]
    trees: list[dict[str, Any]] = field(default_factory=list)
    classes: list[int] | None = None
    width: int = 1

    def __call__(self, points: Floats) -> Floats:
        sums = np.vstack([self._sums(points[start : start + _CHUNK]) for start in range(0, len(points), _CHUNK)])
        if self.classes is None:
            return sums
        odds = sums if sums.shape[1] > 1 else np.hstack([np.zeros_like(sums), sums])
        chances: Floats = softmax(odds, axis=1) @ np.eye(self.width)[self.classes]
        return chances

    def _sums(self, points: Floats) -> Floats:
        @cache
        def is_over(column: int, bound: float) -> NDArray[np.uint8]:
            return (points[:, column] > bound).view(np.uint8)

        def leaf_of(node: Any, leaves: list[float]) -> Any:
            """In whole bytes and without branches, which is ten times as fast as choosing among the values."""
            if not isinstance(node, list):
                leaves.append(node)
                return np.uint8(len(leaves) - 1)
            low, high = leaf_of(node[2], leaves), leaf_of(node[3], leaves)
            return low + is_over(node[0], node[1]) * (high - low)

        sums = np.repeat(np.array(self.baseline)[:, None], len(points), axis=1)
        for tree in self.trees:
            leaves: list[float] = []
            places = leaf_of(tree["nodes"], leaves)
            sums[tree["output"]] += np.take(leaves, places)
        return sums.T

    def plain(self) -> "Trees":
        return self


@dataclass(frozen=True)
class Boosted:
    """The same from scikit-learn's own model, which is faster on few points."""

    model: Any
    classes: list[int] | None = None
    width: int = 1

    def __call__(self, points: Floats) -> Floats:
        if self.classes is None:
            return self.model.predict(points)[:, None]
        return self.model.predict_proba(points) @ np.eye(self.width)[self.classes]

    def plain(self) -> Trees:
        """scikit-learn has no public way to its trees. A test holds this to its predictions."""

        def nested(nodes: list[dict[str, Any]], place: int) -> Any:
            node = nodes[place]
            if node["is_leaf"]:
                return node["value"]
            low, high = nested(nodes, node["left"]), nested(nodes, node["right"])
            return [node["feature_idx"], node["num_threshold"], low, high]

        trees = [
            {"output": output, "nodes": nested([dict(zip(own.dtype.names, n, strict=True)) for n in own.tolist()], 0)}
            for iteration in self.model._predictors
            for output, own in enumerate(predictor.nodes for predictor in iteration)
        ]
        return Trees(self.model._baseline_prediction.ravel().tolist(), trees, self.classes, self.width)


Predictor = Trees | Boosted
