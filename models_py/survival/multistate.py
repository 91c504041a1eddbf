"""Competing monthly hazards of cure, repayment and liquidation, with a severity for each.

LGD = 1 - sum over exits and months of P(that exit in that month) * discount factor * that exit's recovery.

Each episode is learned from afresh at each landmark age that it reached, with its state then. So a loan that is paying
again, or whose collateral has fallen, is told apart from others of its age.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from sklearn.ensemble import HistGradientBoostingClassifier, HistGradientBoostingRegressor

from models_py.arrays import Booleans, Floats, Integers
from models_py.survival.sample import FOLDS, Sample
from models_py.survival.trees import Boosted, Predictor, Trees

EXITS = ("cured", "repaid", "liquidated")
_STAY = len(EXITS)
# int_model_states and int_model_residuals have a row at each of these.
_LANDMARKS = np.array([0, 3, 6, 12, 24, 36, 60])
# Hazards are constant within these spans of months after the landmark, which keeps the training table short.
_SPAN_STARTS = np.array([0, 1, 3, 4, 6, 9, 12, 13, 18, 24, 36, 48, 72])
_MIN_ROWS_TO_BOOST, _STAYS_TO_READ = 100, 10_000
_BOOSTING = {"max_depth": 4, "min_samples_leaf": 40, "max_iter": 300, "early_stopping": True, "n_iter_no_change": 8}
# With weights, finding the usual 255 bins takes longer than growing the trees.
_BOOSTING["max_bins"] = 64


@dataclass(frozen=True)
class Member:
    """The models that left out one fold, which told them when to stop."""

    hazards: Predictor
    recoveries: list[Predictor]


@dataclass(frozen=True)
class Multistate:
    members: list[Member]
    max_months: int

    @classmethod
    def fit(cls, sample: Sample, x: Floats, seed: int) -> "Multistate":
        owner, landmark, span, label, months = _hazard_rows(sample)
        hazard_x = _with_span(_at_age(x[owner], sample.state(owner, landmark), landmark), span)
        ended = sample.owners(sample.residuals)
        age = sample.residuals["month"].to_numpy()
        exits = sample.episodes.iloc[ended]
        discount = (1 + exits["discount_rate"].to_numpy()) ** (-(exits["age"].to_numpy() - age) / 12)
        # What was recovered, valued at the exit. Weighing by the discount factor keeps the present value unbiased.
        recovery = (1 - sample.residuals["residual_lgd"].to_numpy().clip(-0.5, 1.5)) / discount
        recovery_x = _at_age(x[ended], sample.state(ended, age), age)
        members = []
        for fold in range(FOLDS):
            is_held = sample.folds == fold
            recoveries = [
                _fit_recovery(recovery_x[has], recovery[has], discount[has], is_held[ended][has], seed)
                for has in (exits["outcome"].to_numpy() == outcome for outcome in EXITS)
            ]
            members.append(Member(_fit_hazards(hazard_x, label, months, is_held[owner], seed, fold), recoveries))
        return cls(members, sample.max_months)

    def predict(
        self, x: Floats, rate: Floats, age: Integers | None = None, fold: int | None = None, state: Floats | None = None
    ) -> pd.DataFrame:
        """lgd, cure_probability and months_to_resolution: at default, or for loans still in default at `age`.

        `state` is what is known of them then. With `fold`, only the member that left that fold out speaks.
        """
        members = self.members if fold is None else [self.members[fold]]
        now = np.zeros(len(x), np.int64) if age is None else age
        if not len(x):
            return pd.DataFrame(columns=["lgd", "cure_probability", "months_to_resolution"], dtype=float)
        at_age = _at_age(x, np.zeros((len(x), 0)) if state is None else state, now)
        grid = _with_span(np.repeat(at_age, len(_SPAN_STARTS), axis=0), np.tile(np.arange(len(_SPAN_STARTS)), len(x)))
        hazards = np.mean([member.hazards(grid) for member in members], axis=0).reshape(len(x), -1, _STAY + 1)
        recovery = np.mean([[predict(at_age)[:, 0] for predict in member.recoveries] for member in members], axis=0).T

        still_open = np.ones(len(x))
        recovered, cured, months = np.zeros((3, len(x)))
        for wait in range(age is not None, self.max_months + 1):
            is_ahead = now + wait <= self.max_months
            span = np.searchsorted(_SPAN_STARTS, wait, side="right") - 1
            leaving = (still_open * is_ahead)[:, None] * hazards[:, span, :_STAY]
            months += still_open * is_ahead * (wait > 0)
            recovered += (leaving * recovery).sum(axis=1) * (1 + rate) ** (-wait / 12)
            cured += leaving[:, 0]
            still_open = still_open - leaving.sum(axis=1)
        return pd.DataFrame({"lgd": 1 - recovered, "cure_probability": cured, "months_to_resolution": months})


def _at_age(x: Floats, state: Floats, age: Integers) -> Floats:
    """What is unknown lies below all that is known, as in the drivers."""
    return np.column_stack([x, np.nan_to_num(state, nan=-10), age])


def _with_span(at_age: Floats, span: Integers) -> Floats:
    return np.column_stack([at_age, span, at_age[:, -1] + _SPAN_STARTS[span]])


def _hazard_rows(sample: Sample) -> tuple[Integers, Integers, Integers, Integers, Floats]:
    """Episode, landmark, span, label and weight: its months in each span, and the one in which it left."""
    ages = sample.episodes["age"].to_numpy()
    episode, place = np.nonzero((np.minimum(ages, sample.max_months)[:, None] > _LANDMARKS) | (_LANDMARKS == 0))
    landmark, age = _LANDMARKS[place], ages[episode]
    has_left = sample.episodes["is_closed"].to_numpy()[episode] & (age <= sample.max_months)
    months_stayed = np.minimum(age, sample.max_months) - landmark + ~has_left
    stays = np.clip(months_stayed[:, None] - _SPAN_STARTS, 0, np.diff(_SPAN_STARTS, append=10_000))
    # Only a default can end in its landmark's own month.
    stays[landmark > 0, 0] = 0
    stayer, span = np.nonzero(stays)
    leaver = np.flatnonzero(has_left)
    rows = np.concatenate([stayer, leaver])
    labels = pd.Index(EXITS).get_indexer(pd.Index(sample.episodes["outcome"].to_numpy()[episode[leaver]]))
    return (
        episode[rows],
        landmark[rows],
        np.concatenate([span, np.searchsorted(_SPAN_STARTS, (age - landmark)[leaver], side="right") - 1]),
        np.concatenate([np.full(len(stayer), _STAY), labels]),
        np.concatenate([stays[stayer, span], np.ones(len(leaver))]),
    )


def _boost(model: Any, x: Floats, y: Any, weight: Floats, is_fitted: Booleans, is_held: Booleans) -> Any:
    held = {"X_val": x[is_held], "y_val": y[is_held], "sample_weight_val": weight[is_held]}
    return model.fit(x[is_fitted], y[is_fitted], weight[is_fitted], **held)


def _fit_hazards(x: Floats, label: Integers, months: Floats, is_held: Booleans, seed: int, member: int) -> Predictor:
    seen = np.unique(label[~is_held])
    is_checked = is_held & np.isin(label, seen)
    if len(seen) < 2 or not is_checked.any():
        shares = np.bincount(label, months, _STAY + 1) / months.sum()
        return Trees(shares.tolist())
    model = HistGradientBoostingClassifier(learning_rate=0.15, l2_regularization=20, random_state=seed, **_BOOSTING)
    # Most rows are stays, and say little. Each member reads its own share of them, weighted to stand for all.
    stays = label == _STAY
    stride = int(np.clip(stays.sum() // _STAYS_TO_READ, 1, FOLDS))
    is_read = ~stays | (np.random.default_rng(seed).permutation(len(label)) % stride == member % stride)
    _boost(model, x, label, np.where(stays, stride * months, months), ~is_held & is_read, is_checked & is_read)
    return Boosted(model, seen.tolist(), _STAY + 1)


def _fit_recovery(x: Floats, recovery: Floats, weight: Floats, is_held: Booleans, seed: int) -> Predictor:
    if (~is_held).sum() < _MIN_ROWS_TO_BOOST or not is_held.any():
        # An exit that never happened has a hazard of zero, so its recovery is never used.
        mean = np.average(recovery, weights=weight) if len(recovery) else 0.0
        return Trees([float(mean)])
    model = HistGradientBoostingRegressor(learning_rate=0.1, random_state=seed, **_BOOSTING)
    return Boosted(_boost(model, x, recovery, weight, ~is_held, is_held))
