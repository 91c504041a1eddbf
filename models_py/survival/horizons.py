"""From a curve to one LGD: the five ways of choosing its horizon, in section 4.5 of the study."""

from dataclasses import dataclass

import numpy as np

from models_py.arrays import Floats, Integers, least_squares, with_constant

STRATEGIES = ("global", "percentile", "decile", "regression", "hybrid")
_DROPS = np.arange(1, 20) / 20
# The study keeps the months whose MAE is "near" the least, and gives no figure.
_NEAR = 1.05


def _at(curves: Floats, months: Integers) -> Floats:
    return curves[np.arange(len(curves)), months]


def _after_drop(curves: Floats, drop: Floats | float) -> Floats:
    """Equation 4.10: each curve where it has first fallen by `drop`, or at its end if it never does."""
    has_fallen = curves <= 1 - np.reshape(drop, (-1, 1))
    return _at(curves, np.where(has_fallen.any(axis=1), has_fallen.argmax(axis=1), curves.shape[1] - 1))


def _best_drop(curves: Floats, lgd: Floats) -> float:
    return float(_DROPS[np.argmin([np.abs(_after_drop(curves, drop) - lgd).sum() for drop in _DROPS])])


def global_horizon(curves: Floats, lgd: Floats) -> int:
    """The month with the least loss shortfall, among those whose MAE is near the least."""
    errors = curves - lgd[:, None]
    mae, shortfall = np.abs(errors).mean(axis=0), np.abs(errors.mean(axis=0))
    return int(np.argmin(np.where(mae <= _NEAR * mae.min(), shortfall.round(9), np.inf)))


@dataclass(frozen=True)
class Horizons:
    month: int
    drop: float
    decile_edges: Floats
    decile_drops: Floats
    timing: Floats
    hybrid_limit: float

    @classmethod
    def fit(cls, curves: Floats, lgd: Floats, terms: Floats, recovery_months: Floats) -> "Horizons":
        """From closed training episodes. `recovery_months` is when each had 90% of its recoveries."""
        month = global_horizon(curves, lgd)
        level = curves[:, month]
        edges = np.quantile(level, np.arange(1, 10) / 10)
        decile = np.searchsorted(edges, level)
        drop = _best_drop(curves, lgd)
        drops = np.array(
            [_best_drop(curves[decile == d], lgd[decile == d]) if d in decile else drop for d in range(10)]
        )
        by_decile = _after_drop(curves, drops[decile])
        limits = np.append(-1, edges)
        errors = [np.abs(np.where(level <= limit, by_decile, level) - lgd).mean() for limit in limits]
        timing = least_squares(with_constant(terms), recovery_months)[0]
        return cls(month, drop, edges, drops, timing, float(limits[np.argmin(errors)]))

    def read(self, strategy: str, curves: Floats, terms: Floats) -> Floats:
        level = curves[:, self.month]
        if strategy == "global":
            return level
        if strategy == "percentile":
            return _after_drop(curves, self.drop)
        if strategy == "regression":
            return _at(curves, np.clip(with_constant(terms) @ self.timing, 0, curves.shape[1] - 1).round().astype(int))
        by_decile = _after_drop(curves, self.decile_drops[np.searchsorted(self.decile_edges, level)])
        return by_decile if strategy == "decile" else np.where(level <= self.hybrid_limit, by_decile, level)

    def parameter(self, strategy: str) -> float | None:
        return {"global": self.month, "percentile": self.drop, "hybrid": self.hybrid_limit}.get(strategy)

    def residual(self, curves: Floats, age: Integers) -> Floats:
        """Equation 5.2, S(m + t*) / S(m). A curve that has reached zero has nothing left to lose."""
        last = curves.shape[1] - 1
        now, later = _at(curves, np.minimum(age, last)), _at(curves, np.minimum(age + self.month, last))
        return later / np.maximum(now, 1e-12)
