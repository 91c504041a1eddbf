"""Fit the transitions to a weighted sample of loan-periods."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from models_py.arrays import Booleans, Floats, Integers
from models_py.projection.assumptions import CURRENT
from models_py.projection.characteristics import Characteristic
from models_py.projection.economy import Economy, is_within
from models_py.projection.migration import Migration
from models_py.projection.regression import Factor
from models_py.projection.scores import (
    ALL_SEASONS,
    PERIOD,
    SEASON,
    Effect,
    Sample,
    Score,
    Term,
    fit_by_segment,
    logistic,
    logit,
    shift_to_mean,
)
from models_py.projection.terms import Driver, column, cure_terms, fixed_terms, ltv_terms, rate_terms, size_terms
from models_py.projection.transitions import (
    PHASES,
    AtMaturity,
    Chain,
    Move,
    State,
    depreciation_by,
    last_payment_sizes,
    places_of,
    unpriced_log_ltv,
)

# Each stands in a fit for other terms, and is folded into them afterwards.
_CYCLE, _RATING_RANK = Term("the proxy's cycle", True, "proxy"), Term("rank of the rating", True)


@dataclass(frozen=True)
class TransitionFit:
    """`proxy` has the slopes of system-wide arrears, and `depreciation` is the collateral's, a year."""

    periods: pd.DataFrame
    economy: Economy
    segments: list[Hashable]
    step: int
    drivers: Sequence[Driver]
    characteristics: Sequence[Characteristic] = ()
    migrations: Mapping[Term, Migration] = field(default_factory=dict)
    proxy: Mapping[Term, float] = field(default_factory=dict)
    depreciation: float = 0.0

    def chains(self) -> dict[Hashable, Chain]:
        """Without a default among the periods, nothing is known."""
        if not (self.periods["outcome"] == "default").any():
            return {}
        states: dict[Hashable, list[State]] = {segment: [] for segment in self.segments}
        for place, bucket in enumerate(self._buckets):
            rows = self._origins == place
            running = rows & (self._phases == 0)
            # A state that is seen mostly after maturity, as on short loans, learns its terms there.
            has_enough = (running & (self._ends > 0)).sum() >= min(
                CURRENT.events_for_slopes, (rows & (self._ends > 0)).sum()
            )
            ordinary = running if has_enough and running.any() else rows
            trouble = self._moves(ordinary, self._ends > 0, place, states)
            leaving = self._moves(running & (self._ends == 0), self._has_left, place, states, bad=-1)
            for segment in self.segments:
                split = self._split(ordinary, segment, self._weights)
                maturity = self._at_maturity(rows, segment, trouble[segment].score, split)
                states[segment].append(State(int(bucket), trouble[segment], leaving[segment], split, maturity))
        return {segment: Chain(tuple(own)) for segment, own in states.items()}

    @cached_property
    def _buckets(self) -> list[int]:
        return sorted(set(self.periods["bucket"]))

    @cached_property
    def _origins(self) -> Integers:
        return places_of(self._buckets, self.periods["bucket"].to_numpy(int))

    @cached_property
    def _ends(self) -> Integers:
        """The next state, with default as one past the last."""
        places = places_of(self._buckets, self.periods["next_bucket"].to_numpy(int))
        return np.where(self.periods["outcome"] == "default", len(self._buckets), places)

    @cached_property
    def _has_left(self) -> Booleans:
        return self.periods["outcome"].isin(["gone", "matures"]).to_numpy()

    @cached_property
    def _phases(self) -> Integers:
        return self.periods["phase"].to_numpy(int)

    @cached_property
    def _months(self) -> Integers:
        return self.periods["month_number"].to_numpy(int)

    @cached_property
    def _weights(self) -> Floats:
        return column(self.periods, "weight")

    @cached_property
    def _owners(self) -> Floats:
        return self.periods["segment"].to_numpy(object)

    @cached_property
    def _members(self) -> dict[Hashable, Booleans]:
        return {segment: (self.periods["segment"] == segment).to_numpy() for segment in self.segments}

    @cached_property
    def _rating(self) -> Characteristic | None:
        """The ratings, if the lender has put them in order."""
        return next(
            (own for own in self.characteristics if own.name == "rating" and own.levels and own.is_ordered), None
        )

    @cached_property
    def _sample(self) -> Sample:
        periods, economy, months = self.periods, self.economy, self._months
        ltv = (
            unpriced_log_ltv(periods, economy)
            - economy.past_price(months)
            + depreciation_by(months, periods, self.depreciation)
        )
        rates = periods["interest_rate"].fillna(periods.groupby("segment")["interest_rate"].transform("mean"))
        macro = {term: values[0] for term, values in economy.arrears_terms(months + self.step).items()}
        clocks = periods.assign(
            age=months - column(periods, "origination_number"),
            months_left=np.where(periods["is_revolving"], np.nan, column(periods, "maturity_number") - months),
        )
        quarters = (months - months.min()) // 3
        features = {
            **(rate_terms(rates.to_numpy(float)) if rates.notna().all() else {}),
            **(size_terms(column(periods, "size")) if any(own.name == "size" for own in self.characteristics) else {}),
            **fixed_terms(periods, list(self.drivers), ltv),
            **cure_terms(months - column(periods, "last_default_number")),
            **ltv_terms(ltv, "LTV", economy.collateral_index),
            **(macro if np.ptp(months) >= CURRENT.months_for_macro_terms else {}),
            **{own.term: own.codes(clocks) for own in self.characteristics},
            PERIOD: quarters,
            **({SEASON: months % 12} if np.ptp(months) >= CURRENT.months_for_macro_terms else {}),
        }
        factors = {own.term: own.factor() for own in self.characteristics}
        factors[PERIOD] = Factor.lasting(int(quarters.max()) + 1, CURRENT.period_memory)
        factors[SEASON] = Factor.unordered(ALL_SEASONS)
        priors = {}
        if self.proxy:
            features[_CYCLE] = sum(slope * macro[term] for term, slope in self.proxy.items())
            priors[_CYCLE] = (1.0, CURRENT.proxy_error)
        if self._rating:
            features[_RATING_RANK] = _ranks(self._rating)[features[self._rating.term]]
            priors[_RATING_RANK] = (CURRENT.rating_span, CURRENT.rating_span / 2)
        return Sample(
            features | {term: values for term, values in macro.items() if term in self.proxy},
            self._weights,
            self._weights,
            factors,
            priors,
        )

    def _moves(
        self, rows: Booleans, outcome: Booleans, place: int, states: Mapping[Hashable, list[State]], bad: int = 1
    ) -> dict[Hashable, Move]:
        if not rows.any():
            return dict.fromkeys(self.segments, Move(Score(-np.inf), 0))
        sample = replace(self._sample, outcome=outcome.astype(float))
        if place or bad < 0:
            # The priors are about how often a sound loan turns bad.
            features = {term: values for term, values in sample.features.items() if term not in sample.priors}
            sample = replace(sample, features=features, priors={})
        sample, months = sample.where(rows), self._months[rows]
        is_recent = months > self._months.max() - CURRENT.recent_months
        trust = 1.0 - is_within(months + self.step, self.economy.excluded)
        moves = {}
        cycle = (
            ()
            if place or bad < 0 or self.proxy
            else sample.features.keys() & self.economy.arrears_terms(self.economy.origin).keys()
        )
        for segment, score in fit_by_segment(sample, self._owners[rows], self.segments, bad, trust, cycle).items():
            own = self._members[segment][rows]
            recent = sample.where(is_recent & own).shift_towards_outcomes(score, CURRENT.recent_prior_events)
            odds = float(logit(np.average(sample.outcome, weights=sample.weights * (own if own.any() else 1))))
            entry = states[segment][0].trouble.score.effects if place else {}
            score = self._unfolded(score)
            effects = {
                term: self.migrations[term].applied(effect, odds, entry.get(term), place > 0)
                if term in self.migrations
                else effect
                for term, effect in score.effects.items()
            }
            moves[segment] = Move(replace(score, effects=effects), recent)
        return moves

    def _unfolded(self, score: Score) -> Score:
        slopes, effects = dict(score.slopes), dict(score.effects)
        if strength := slopes.pop(_CYCLE, 0):
            slopes |= {term: slopes.get(term, 0) + strength * slope for term, slope in self.proxy.items()}
        if (span := slopes.pop(_RATING_RANK, 0)) and self._rating:
            departures = effects[self._rating.term].table if self._rating.term in effects else 0
            effects[self._rating.term] = Effect(departures + span * _ranks(self._rating)[None])
        return replace(
            score, slopes=slopes, effects=effects, spans={t: s for t, s in score.spans.items() if t in slopes}
        )

    def _split(self, rows: Booleans, segment: Hashable, weights: Floats, usual: Floats | None = None) -> Floats:
        """The segment's shares lean on the portfolio's, and those on `usual`."""
        troubled, count = rows & (self._ends > 0), len(self._buckets) + 1
        scale = self._weights[troubled].sum() / max(weights[troubled].sum(), 1e-300)
        shares = np.eye(count)[-1] if usual is None else usual
        for members, prior in (
            (troubled, 1e-9 if usual is None else CURRENT.split_prior_events),
            (troubled & self._members[segment], CURRENT.split_prior_events),
        ):
            counts = scale * np.bincount(self._ends[members], weights[members], count) + prior * shares
            shares = counts / counts.sum()
        return np.where(shares > 1e-8, shares, 0) / shares[shares > 1e-8].sum()

    @cached_property
    def _payment_sizes(self) -> Integers:
        shares = column(self.periods, "balance") / column(self.periods, "size")
        return last_payment_sizes(shares, CURRENT.last_payment_bounds)

    def _at_maturity(self, rows: Booleans, segment: Hashable, score: Score, split: Floats) -> AtMaturity:
        """Where no maturity has been seen, a loan pays with its ordinary chance, and leaves."""
        sizes = len(CURRENT.last_payment_bounds) + 1
        shift, leaving, splits = np.zeros((PHASES, sizes)), np.ones((PHASES, sizes)), []
        amounts = self._weights * np.maximum(np.nan_to_num(column(self.periods, "balance")), 1e-9)
        for phase in range(PHASES):
            in_phase = rows & (self._phases == phase + 1)
            splits.append(self._split(in_phase, segment, amounts, split))
            for size in range(sizes):
                cell = in_phase & (self._payment_sizes == size)
                # A balloon of an unseen size does as the others did. A last instalment says nothing of it.
                cell = cell if cell.any() or not size else in_phase & (self._payment_sizes > 0)
                own = cell & self._members[segment]
                for members in (cell, own) if own.sum() < cell.sum() else (cell,):
                    if members.any():
                        shift[phase, size] += self._trouble_shift(members, score.shifted(shift[phase, size]))
                        leaving[phase, size] = self._leaving(members & (self._ends == 0), leaving[phase, size])
        return AtMaturity(shift, leaving, np.array(splits))

    def _trouble_shift(self, rows: Booleans, score: Score) -> float:
        places, prior = np.flatnonzero(rows), CURRENT.maturity_prior_loans
        weights = self._weights[places]
        odds = np.broadcast_to(
            score.odds({term: self._sample.features[term][places] for term in score.terms}), weights.shape
        )
        ordinary = np.average(logistic(odds), weights=weights)
        return shift_to_mean(
            odds, weights, (weights @ (self._ends[places] > 0) + prior * ordinary) / (weights.sum() + prior)
        )

    def _leaving(self, rows: Booleans, usual: float) -> float:
        return float((self._weights[rows] @ self._has_left[rows] + usual) / (self._weights[rows].sum() + 1))


def _ranks(rating: Characteristic) -> Floats:
    """From -0.5 for the best to 0.5 for the worst, and 0 for the unknown."""
    return np.append(np.linspace(-0.5, 0.5, rating.size), 0)
