"""Logits with few, stable terms, none of which has the wrong sign."""

from collections.abc import Container, Hashable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

from models_py.arrays import Booleans, Floats
from models_py.projection.assumptions import CURRENT
from models_py.projection.regression import Factor, FitError, Problem, Solution, solve, without_factors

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
# The factor for what the loans of one quarter share. It keeps chance from passing for a link, and is never projected.
PERIOD = Term("period")
# The month of the year. Unexplained, a strong season would pass for trends in age and vintage.
SEASON = Term("season")
# Its level that stands for the mean of the year.
ALL_SEASONS = 12


@dataclass(frozen=True)
class Effect:
    """What each level of a factor adds to the log odds: `table` is (horizons, levels).

    A characteristic that migrates has a row for each of `horizons`, in months since its level was seen.
    """

    table: Floats
    horizons: tuple[int, ...] = (0,)

    @cached_property
    def _by_month(self) -> Floats:
        months = np.arange(self.horizons[-1] + 1)
        return np.column_stack([np.interp(months, self.horizons, level) for level in self.table.T])

    def at(self, codes: Floats) -> Floats:
        """A code is the level, plus the number of levels for each month since it was seen."""
        if len(self.horizons) == 1:
            return self.table[0].take(codes, mode="wrap")
        months, levels = np.divmod(codes, self.table.shape[1])
        return self._by_month[np.minimum(months, self.horizons[-1]), levels]


@dataclass(frozen=True)
class Score:
    """A term is flat beyond its span. `shared_spread` is the standard deviation of what a year's loans share.

    `is_simplified` says that the whole fit failed, and that this is a smaller one.
    """

    intercept: float | Floats
    slopes: Mapping[Term, float] = field(default_factory=dict)
    effects: Mapping[Term, Effect] = field(default_factory=dict)
    spans: Mapping[Term, tuple[float, float]] = field(default_factory=dict)
    shared_spread: float = 0.0
    is_simplified: bool = False

    @property
    def terms(self) -> set[Term]:
        return {*self.slopes, *self.effects}

    def given(self, features: Features) -> "Score":
        """The score with these terms taken into its intercept. Arrays broadcast, and small ones are added first."""
        parts = [
            slope * (np.clip(features[term], *self.spans[term]) if term in self.spans else features[term])
            for term, slope in self.slopes.items()
            if term in features
        ]
        parts += [effect.at(features[term]) for term, effect in self.effects.items() if term in features]
        total = self.intercept
        for part in sorted(parts, key=np.size):
            total = total + part
        slopes = {term: slope for term, slope in self.slopes.items() if term not in features}
        return Score(total, slopes, {t: effect for t, effect in self.effects.items() if t not in features}, self.spans)

    def shifted(self, shift: float | Floats) -> "Score":
        return replace(self, intercept=self.intercept + shift)

    def odds(self, features: Features) -> Floats:
        """Log odds."""
        complete = self.given(features)
        assert not complete.terms, f"no value for {list(complete.terms)}"
        return np.asarray(complete.intercept)

    def chance(self, features: Features) -> Floats:
        return logistic(self.odds(features))


def logistic(odds: Floats) -> Floats:
    """Several times as fast as scipy's."""
    with np.errstate(over="ignore"):
        chance: Floats = 1 / (1 + np.exp(-odds))
    return chance


def logit(chance: Floats | float) -> Floats:
    held = np.clip(chance, _NEVER, 1 - _NEVER)
    return np.log(held / (1 - held))


def shift_to_mean(odds: Floats, weights: Floats, mean: float) -> float:
    """What log odds must gain for their weighted mean chance to be `mean`."""
    odds, target = np.clip(np.broadcast_to(odds, weights.shape), -700, 700), float(logit(mean))
    # At these two shifts every row is on one side of the target, so the root lies between them.
    low, high = target - odds.max(), target - odds.min()
    if high - low < 1e-12:
        return float(low)
    return float(
        brentq(lambda shift: logit(np.average(logistic(odds + shift), weights=weights)) - target, low - 1, high + 1)
    )


@dataclass(frozen=True)
class Sample:
    """`outcome` is 0 or 1, or a share. The features of `factors` are codes of their levels.

    A term with a prior, which is a mean and a standard deviation of its slope, is always kept.
    """

    features: Features
    outcome: Floats
    weights: Floats
    factors: Mapping[Term, Factor] = field(default_factory=dict)
    priors: Mapping[Term, tuple[float, float]] = field(default_factory=dict)

    def where(self, rows: Booleans) -> "Sample":
        places = np.flatnonzero(rows)
        features = {term: values[places] for term, values in self.features.items()}
        return replace(self, features=features, outcome=self.outcome[places], weights=self.weights[places])

    @property
    def rarer_side(self) -> int:
        return int(min((self.outcome > 0).sum(), (self.outcome < 1).sum()))

    def shift_to(self, score: Score, mean: float) -> float:
        """What the intercept must gain for the weighted mean chance to be `mean`."""
        return shift_to_mean(score.odds(self.features), self.weights, mean)

    def shift_towards_outcomes(self, score: Score, prior: float) -> float:
        """The same, for a mean between the score's and the outcomes'. The score counts as `prior` events."""
        if not self.weights.sum():
            return 0.0
        odds = score.odds(self.features)
        expected, actual = (float((self.weights * values).sum()) for values in (logistic(odds), self.outcome))
        credit = expected / (expected + prior) if prior else 1.0
        return shift_to_mean(odds, self.weights, credit * (actual + prior) / self.weights.sum())

    def has_events_on_both_sides(self, term: Term) -> bool:
        values = self.features[term]
        is_above = values > np.average(values, weights=self.weights)
        sides = [(is_above == side) & kind for side in (True, False) for kind in (self.outcome > 0, self.outcome < 1)]
        return min(side.sum() for side in sides) >= CURRENT.events_each_side


def fit_by_segment(
    sample: Sample,
    segments: NDArray[np.object_],
    wanted: list[Hashable],
    bad: int = 1,
    trust: Floats | None = None,
    shared: Container[Term] = (),
) -> dict[Hashable, Score]:
    """A thin segment takes the portfolio's slopes and leans on its level. `bad` is -1 where the outcome is good.

    `trust` weighs rows further for the slopes, but not for the level. A segment that shows no link to the economy by
    itself takes the portfolio's slopes on the `shared` terms as its prior, since a calm history seldom shows one.
    """
    for_slopes = sample if trust is None else replace(sample, weights=sample.weights * trust)
    pooled: Score | None = None
    scores = {}
    for segment in wanted:
        own = sample.where(rows := segments == segment)
        if own.rarer_side >= CURRENT.events_for_own_slopes:
            score, prior = fit_score(for_slopes.where(rows), bad), 0.0
            if shared and not rows.all() and not any(term.series for term in score.slopes):
                pooled = pooled or _pooled(sample, for_slopes, segments, bad)
                lent = {
                    term: (slope, abs(slope) * CURRENT.lent_slope_error)
                    for term, slope in pooled.slopes.items()
                    if term in shared
                }
                if lent:
                    score = fit_score(replace(for_slopes.where(rows), priors={**sample.priors, **lent}), bad)
        else:
            score = pooled = pooled or _pooled(sample, for_slopes, segments, bad)
            prior = CURRENT.level_prior_events * max(1 - (own.outcome > 0).sum() / CURRENT.events_for_own_level, 0)
        scores[segment] = score.shifted(own.shift_towards_outcomes(score, prior))
    return scores


def _pooled(sample: Sample, for_slopes: Sample, segments: NDArray[np.object_], bad: int) -> Score:
    """Each segment has its own intercept in the fit, so that their differences do not pass for slopes."""
    dummies = {Term(f"segment {name}"): (segments == name).astype(float) for name in sorted(set(segments))[1:]}
    score = fit_score(replace(for_slopes, features={**sample.features, **dummies}), bad)
    score = replace(score, slopes={term: slope for term, slope in score.slopes.items() if term not in dummies})
    return score.shifted(sample.shift_towards_outcomes(score, 0))


def fit_score(sample: Sample, bad: int = 1) -> Score:
    """Slopes and effects, with no intercept. With too few events there are only the priors' slopes."""
    sample = sample if sample.weights.all() else sample.where(sample.weights > 0)
    if sample.rarer_side < CURRENT.events_for_slopes:
        return Score(0.0, {term: mean for term, (mean, _) in sample.priors.items()})
    varying = [term for term, values in sample.features.items() if np.ptp(values) > 1e-9]
    plain = (term for term in varying if term not in sample.factors and term not in sample.priors)
    terms = [*sample.priors, *filter(sample.has_events_on_both_sides, plain)]
    factors = [term for term in varying if term in sample.factors]

    table = np.column_stack([np.zeros((len(sample.outcome), 0)), *(sample.features[term] for term in terms)])
    spreads = np.maximum(table.std(axis=0), [max(term.large_move, 1e-9) for term in terms])
    means, deviations = (
        np.array([sample.priors.get(t, (0, 1 / s)) for t, s in zip(terms, spreads, strict=True)]).reshape(-1, 2).T
    )
    problem = Problem(
        (table - table.mean(axis=0)) / spreads,
        np.clip(sample.outcome, 0, 1),
        sample.weights,
        means * spreads,
        (deviations * spreads) ** -2.0,
        bad * np.array([term.is_signed for term in terms]),
        np.array([1e-9 if term in sample.priors else _z_needed(term) for term in terms]),
        [sample.factors[term] for term in factors],
        [sample.features[term] for term in factors],
    )
    solution, is_simplified = _solved(problem)
    slopes = {terms[place]: slope / float(spreads[place]) for place, slope in solution.slopes.items()}
    effects = {factors[place]: effect for place, effect in solution.effects.items()}
    shared = effects.pop(PERIOD, np.zeros(2))[:-1]
    # Scenarios are meant to go beyond the history, so only the loan's own terms are held within it.
    spans = {
        term: (float(sample.features[term].min()), float(sample.features[term].max()))
        for term in slopes
        if not term.series
    }
    centred = {term: _centred(effect, sample.features[term], sample.weights) for term, effect in effects.items()}
    spread = float(np.convolve(shared, np.ones(4) / 4, "valid").std())
    return Score(0.0, slopes, centred, spans, spread, is_simplified)


def _z_needed(term: Term) -> float:
    """Many drivers are tried, and have no known sign, so they must be clearer. So must a term that is doubted."""
    return CURRENT.z_with_sign if term.is_signed and not term.is_doubted else CURRENT.z_without_sign


def _solved(problem: Problem) -> tuple[Solution, bool]:
    """A fit that fails gives way to one without factors, and that to the level alone."""
    for is_simplified, attempt in enumerate((problem, without_factors(problem))):
        with suppress(FitError, np.linalg.LinAlgError, FloatingPointError), np.errstate(invalid="raise"):
            return solve(attempt), bool(is_simplified)
    return Solution({}, {}), True


def _centred(effect: Floats, codes: Floats, weights: Floats) -> Effect:
    """About the mean loan, which an unknown level then stands for unless the history has some."""
    shares = np.bincount(codes, weights, len(effect)) / weights.sum()
    centred = effect - np.log(shares @ np.exp(effect))
    centred[-1] *= shares[-1] > 0
    return Effect(centred[None])
