"""All the loan-level models, fitted on one training sample."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from models_py.arrays import Floats
from models_py.survival.benchmarks import LeastSquares, TwoGroupLogit, independent_columns
from models_py.survival.calibration import Calibration, c_index
from models_py.survival.cox import Cox, SurvivalRows
from models_py.survival.forest import Forest, ForestShape
from models_py.survival.horizons import Horizons, global_horizon
from models_py.survival.multistate import Multistate
from models_py.survival.sample import FOLDS, Sample
from models_py.survival.selection import select_drivers

_PENALTIES = (0.001, 0.01, 0.05, 0.1, 0.5, 1, 1.5, 2)
_LEAVES, _FEATURE_SHARES = (20, 10, 50), (0.5, 0.3, 0.8)
_MIN_TO_CALIBRATE = 100


@dataclass(frozen=True)
class Options:
    rules: str = "eba"
    tuning: str = "quick"
    horizon_strategy: str = "global"
    logit_threshold: float = 0.25
    forest_trees: int = 100
    seed: int = 0


def survival_rows(sample: Sample, x: Floats) -> SurvivalRows:
    owner, rows = sample.owners(sample.recoveries), sample.recoveries
    loans = pd.factorize(sample.episodes["loan_id"])[0]
    columns = (rows["month"].to_numpy(np.int64), rows["is_event"].to_numpy(bool), rows["weight"].to_numpy(float))
    return SurvivalRows(x[owner], *columns, loans[owner])


class Suite:
    """Fits on construction. Every choice, from drivers to calibration, sees only `train`."""

    def __init__(self, train: Sample, options: Options) -> None:
        self.train, self.options = train, options
        self._is_closed = train.episodes["is_closed"].to_numpy(bool)
        closed = train.closed
        self.selection = select_drivers(closed.drivers, closed.lgd)
        self._term_names = independent_columns(self.selection.linear(closed.drivers))
        self.tuning: list[dict[str, Any]] = []

        self.mean = float(closed.lgd.mean())
        self.ols, self.logit = self._fit_ols(closed), self._fit_logit(closed)
        self.cox, cox_curves = self._tune_cox()
        self.forest, forest_curves = self._tune_forest()
        self.multistate = Multistate.fit(train, self.selection.trees(train.drivers), options.seed)

        self._held_out_curves = {"cox": cox_curves[self._is_closed], "forest": forest_curves[self._is_closed]}
        terms, months = self.terms(closed).to_numpy(), _recovery_months(closed)
        self.horizons = {m: Horizons.fit(c, closed.lgd, terms, months) for m, c in self._held_out_curves.items()}

    def terms(self, sample: Sample) -> pd.DataFrame:
        return self.selection.linear(sample.drivers)[self._term_names]

    def curves(self, sample: Sample) -> dict[str, Floats]:
        return {
            "cox": self.cox.curves(self.terms(sample).to_numpy()),
            "forest": self.forest.curves(self.selection.trees(sample.drivers)),
        }

    def outlook(self, sample: Sample, age: Any = None, fold: int | None = None) -> pd.DataFrame:
        rate = sample.episodes["discount_rate"].to_numpy(float)
        state = sample.state(np.arange(len(sample)), np.zeros(len(sample), np.int64) if age is None else age)
        return self.multistate.predict(self.selection.trees(sample.drivers), rate, age, fold, state)

    def lgd_month(self, model: str) -> int:
        return self.train.max_months if self.options.rules == "eba" else self.horizons[model].month

    def predict(self, sample: Sample) -> dict[str, Floats]:
        terms = self.terms(sample)
        return {
            "mean": np.full(len(sample), self.mean),
            "ols": self.ols.predict(terms),
            "logit": self.logit.predict(terms),
            **{model: self._read(model, curves, sample) for model, curves in self.curves(sample).items()},
            "multistate": self.outlook(sample)["lgd"].to_numpy(),
        }

    def calibrations(self) -> dict[str, Calibration]:
        """From out-of-fold predictions of mature cohorts, whose closed episodes are not mostly quick cures."""
        closed = self.train.closed
        is_mature = closed.episodes["is_mature"].to_numpy(bool)
        if is_mature.sum() < _MIN_TO_CALIBRATE:
            return {}
        predicted = {
            "mean": np.full(len(closed), self.mean),
            "ols": _out_of_fold(closed, lambda rest, held, _: self._fit_ols(rest).predict(self.terms(held))),
            "logit": _out_of_fold(closed, lambda rest, held, _: self._fit_logit(rest).predict(self.terms(held))),
            **{model: self._read(model, curves, closed) for model, curves in self._held_out_curves.items()},
            "multistate": _out_of_fold(closed, lambda _, held, fold: self.outlook(held, fold=fold)["lgd"].to_numpy()),
        }
        return {model: Calibration.fit(lgd[is_mature], closed.lgd[is_mature]) for model, lgd in predicted.items()}

    def _read(self, model: str, curves: Floats, sample: Sample) -> Floats:
        if self.options.rules == "eba":
            return curves[:, -1]
        return self.horizons[model].read(self.options.horizon_strategy, curves, self.terms(sample).to_numpy())

    def _fit_ols(self, closed: Sample) -> LeastSquares:
        return LeastSquares.fit(self.terms(closed), closed.lgd, pd.factorize(closed.episodes["loan_id"])[0])

    def _fit_logit(self, closed: Sample) -> TwoGroupLogit:
        return TwoGroupLogit.fit(self.terms(closed), closed.lgd, self.options.logit_threshold)

    def _tune_cox(self) -> tuple[Cox, Floats]:
        def fit(sample: Sample, penalty: float) -> Cox:
            return Cox.fit(survival_rows(sample, self.terms(sample).to_numpy()), sample.max_months, penalty)

        def attempt(penalty: float) -> tuple[Cox, Floats]:
            curves = _out_of_fold(
                self.train, lambda rest, held, _: fit(rest, penalty).curves(self.terms(held).to_numpy())
            )
            return fit(self.train, penalty), curves

        return self._best("cox", {f"penalty={penalty}": (penalty,) for penalty in _PENALTIES}, attempt)

    def _tune_forest(self) -> tuple[Forest, Floats]:
        train, x = self.train, self.selection.trees(self.train.drivers)
        rows, row_folds = survival_rows(train, x), train.folds[train.owners(train.recoveries)]

        def attempt(leaf: int, share: float) -> tuple[Forest, Floats]:
            shape = ForestShape(self.options.forest_trees, leaf, share)
            forest = Forest.fit(rows, row_folds, train.max_months, shape, self.options.seed)
            return forest, forest.out_of_fold_curves(x, train.folds)

        grid = {
            f"min_leaf={leaf}, max_features={share}": (leaf, share) for leaf, share in product(_LEAVES, _FEATURE_SHARES)
        }
        return self._best("forest", grid, attempt)

    def _best(self, model: str, grid: dict[str, Any], attempt: Callable[..., tuple[Any, Floats]]) -> tuple[Any, Floats]:
        """The candidate with the best cross-validated C-index. Quick tuning tries only the first."""
        lgd = self.train.lgd[self._is_closed]

        def scored(name: str) -> tuple[float, str, Any, Floats]:
            fitted, curves = attempt(*grid[name])
            closed = curves[self._is_closed]
            predicted = closed[:, -1 if self.options.rules == "eba" else global_horizon(closed, lgd)]
            concordance, rmse = c_index(lgd, predicted), np.sqrt(np.mean((predicted - lgd) ** 2))
            self.tuning.append({"model": model, "candidate": name, "c_index": concordance, "rmse": rmse})
            return concordance, name, fitted, curves

        names = list(grid)[: None if self.options.tuning == "full" else 1]
        _, chosen, fitted, curves = max(map(scored, names), key=lambda candidate: candidate[0])
        for row in self.tuning[-len(names) :]:
            row["is_chosen"] = row["candidate"] == chosen
        return fitted, curves


def _out_of_fold(sample: Sample, predict: Callable[[Sample, Sample, int], Floats]) -> Floats:
    """`predict(rest, held, fold)` for each fold, back in the sample's order."""
    folds = [fold for fold in range(FOLDS) if fold in sample.folds]
    pieces = [predict(sample.where(sample.folds != fold), sample.where(sample.folds == fold), fold) for fold in folds]
    return np.concatenate(pieces)[np.argsort(np.argsort(sample.folds, kind="stable"))]


def _recovery_months(closed: Sample) -> Floats:
    """The month by which each episode had 90% of its recoveries, or its last if it had none."""
    events = closed.recoveries[closed.recoveries["is_event"]].sort_values("month", kind="stable")
    weights = events.groupby(level=0)["weight"]
    reached = events[(weights.cumsum() >= 0.9 * weights.transform("sum")).to_numpy()].groupby(level=0)["month"].min()
    return reached.reindex(closed.episodes.index).fillna(closed.episodes["age"]).to_numpy(float)
