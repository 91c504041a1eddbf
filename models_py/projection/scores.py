"""Logits with few, stable terms, none of which has the wrong sign."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq
from sklearn.linear_model import LogisticRegression

from models_py.arrays import Booleans, Floats, with_constant
from models_py.projection.assumptions import CURRENT

_NEVER = 1e-13


class Term(NamedTuple):
    """A signed term can only be bad for a loan. `series` is the macro series that moves it, if any.

    The prior is that a move of one standard deviation, or of `large_move` if that is more, shifts log odds by about 1.
    """

    name: str
    is_signed: bool = False
    series: str | None = None
    large_move: float = 0.0
    is_doubted: bool = False


Features = Mapping[Term, Floats]


@dataclass(frozen=True)
class Score:
    intercept: float | Floats
    slopes: Mapping[Term, float] = field(default_factory=dict)

    def given(self, features: Features) -> "Score":
        """The score with these terms taken into its intercept. Arrays broadcast, and small ones are added first."""
        total = self.intercept
        for part in sorted((slope * features[t] for t, slope in self.slopes.items() if t in features), key=np.size):
            total = total + part
        return Score(total, {term: slope for term, slope in self.slopes.items() if term not in features})

    def shifted(self, shift: float) -> "Score":
        return replace(self, intercept=self.intercept + shift)

    def odds(self, features: Features) -> Floats:
        """Log odds."""
        complete = self.given(features)
        assert not complete.slopes, f"no value for {list(complete.slopes)}"
        return np.asarray(complete.intercept)

    def chance(self, features: Features) -> Floats:
        return logistic(self.odds(features))


def logistic(odds: Floats) -> Floats:
    """Several times as fast as scipy's."""
    chance: Floats = 1 / (1 + np.exp(-odds))
    return chance


@dataclass(frozen=True)
class Sample:
    """`outcome` is 0 or 1, or a share."""

    features: Features
    outcome: Floats
    weights: Floats

    def where(self, rows: Booleans) -> "Sample":
        places = np.flatnonzero(rows)
        return Sample({t: v[places] for t, v in self.features.items()}, self.outcome[places], self.weights[places])

    @property
    def rarer_side(self) -> int:
        return int(min((self.outcome > 0).sum(), (self.outcome < 1).sum()))

    def shift_to(self, score: Score, mean: float) -> float:
        """What the intercept must gain for the weighted mean chance to be `mean`."""
        odds, target = np.broadcast_to(score.odds(self.features), self.weights.shape), np.clip(mean, _NEVER, 1 - _NEVER)
        return float(brentq(lambda shift: np.average(logistic(odds + shift), weights=self.weights) - target, -99, 99))

    def shift_towards_outcomes(self, score: Score, prior: float) -> float:
        """The same, for a mean between the score's and the outcomes'. The score counts as `prior` events."""
        if not self.weights.sum():
            return 0.0
        expected, actual = (float((self.weights * v).sum()) for v in (score.chance(self.features), self.outcome))
        return self.shift_to(score, expected * (actual + prior) / (expected + prior) / self.weights.sum())


def fit_by_segment(
    sample: Sample, segments: NDArray[np.object_], wanted: list[Hashable], bad: int = 1, trust: Floats | None = None
) -> dict[Hashable, Score]:
    """A thin segment takes the portfolio's slopes and leans on its level. `bad` is -1 where the outcome is good.

    `trust` weighs rows further for the slopes, but not for the level.
    """
    for_slopes = sample if trust is None else replace(sample, weights=sample.weights * trust)
    members = {segment: segments == segment for segment in wanted}
    pooled: Score | None = None
    scores = {}
    for segment, rows in members.items():
        own = sample.where(rows)
        if own.rarer_side >= CURRENT.events_for_own_slopes:
            score, prior = Score(0.0, fit_slopes(for_slopes.where(rows), bad)), 0.0
        else:
            pooled = pooled or _pooled(sample, for_slopes, segments, bad)
            score, prior = (
                pooled,
                CURRENT.level_prior_events * max(1 - (own.outcome > 0).sum() / CURRENT.events_for_own_level, 0),
            )
        scores[segment] = score.shifted(own.shift_towards_outcomes(score, prior))
    return scores


def _pooled(sample: Sample, for_slopes: Sample, segments: NDArray[np.object_], bad: int) -> Score:
    """Each segment has its own intercept in the fit, so that their differences do not pass for slopes."""
    dummies = {Term(f"segment {name}"): (segments == name).astype(float) for name in sorted(set(segments))[1:]}
    slopes = fit_slopes(replace(for_slopes, features={**sample.features, **dummies}), bad)
    score = Score(0.0, {term: slope for term, slope in slopes.items() if term not in dummies})
    return score.shifted(sample.shift_towards_outcomes(score, 0))


def fit_slopes(sample: Sample, bad: int = 1) -> dict[Term, float]:
    """Backward selection: a term goes if it has the wrong sign, or if it is not clear."""
    terms = [term for term, values in sample.features.items() if len(values) and np.ptp(values) > 1e-9]
    if not terms or sample.rarer_side < CURRENT.events_for_slopes:
        return {}
    table = np.column_stack([sample.features[term] for term in terms])
    spreads = np.maximum(table.std(axis=0), [term.large_move for term in terms])
    table = (table - table.mean(axis=0)) / spreads
    signs, kept = bad * np.array([term.is_signed for term in terms]), np.arange(len(terms))
    needed = np.array(
        [CURRENT.z_with_sign if term.is_signed and not term.is_doubted else CURRENT.z_without_sign for term in terms]
    )
    while len(kept):
        coefficients = _logit(table[:, kept], sample)
        stays = _survivors(with_constant(table[:, kept]), sample, coefficients, signs[kept], needed[kept])
        if stays.all():
            return {
                terms[place]: float(slope / spreads[place]) for place, slope in zip(kept, coefficients[1:], strict=True)
            }
        kept = kept[stays]
    return {}


def _logit(table: Floats, sample: Sample) -> Floats:
    """A share enters as two rows, one for each side. The ridge is the prior."""
    share = np.clip(sample.outcome, 0, 1)
    rows = np.concatenate([np.flatnonzero(share > 0), np.flatnonzero(share < 1)])
    is_event = np.arange(len(rows)) < (share > 0).sum()
    weights = sample.weights[rows] * np.where(is_event, share[rows], 1 - share[rows])
    fit = LogisticRegression(solver="newton-cholesky", tol=1e-6).fit(table[rows], is_event, weights)
    return np.append(fit.intercept_, fit.coef_)


def _survivors(
    design: Floats, sample: Sample, coefficients: Floats, signs: NDArray[np.int64], needed: Floats
) -> Booleans:
    """Drop the worst term until none is bad, on the likelihood's quadratic form. Errors are White's."""
    fitted = logistic(design @ coefficients)
    information = (design.T * sample.weights * fitted * (1 - fitted)) @ design
    inverse = np.linalg.inv(information + np.diag(np.append(1e-9, np.ones(len(signs)))))
    scatter = (design.T * (sample.weights * (np.clip(sample.outcome, 0, 1) - fitted)) ** 2) @ design
    stays = np.ones(len(signs), bool)
    while stays.any():
        z = (coefficients / np.sqrt(np.maximum(((inverse @ scatter) * inverse).sum(axis=1), 1e-300)))[1:]
        merit = np.where(stays, np.where(signs, signs * z, np.abs(z)) / needed, np.inf)
        worst = int(merit.argmin())
        if merit[worst] >= 1:
            break
        stays[worst], pull = False, inverse[:, worst + 1] / inverse[worst + 1, worst + 1]
        coefficients, inverse = (
            coefficients - pull * coefficients[worst + 1],
            inverse - np.outer(pull, inverse[worst + 1]),
        )
    return stays
