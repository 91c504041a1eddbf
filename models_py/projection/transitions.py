"""How performing loans move between current, arrears, default and early repayment.

From each state, one logit gives the chance of trouble (any arrears, or default), and another that of leaving otherwise.
Trouble is then split as it has been. One slope for all its kinds is what keeps a worse economy from lowering defaults.
"""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from models_py.arrays import Booleans, Floats, Integers
from models_py.projection.assumptions import CURRENT
from models_py.projection.economy import Economy
from models_py.projection.scores import Features, Sample, Score, Term, fit_by_segment
from models_py.projection.terms import (
    Driver,
    age_terms,
    column,
    cure_terms,
    fixed_terms,
    logarithm,
    ltv_terms,
    rate_terms,
)


@dataclass(frozen=True)
class Move:
    """`recent` is what the last year adds to the intercept. It fades with a `half_life` in months."""

    score: Score
    recent: float
    half_life: float = CURRENT.recent_half_life

    def chance(self, features: Features, months_ahead: float) -> Floats:
        return self.score.shifted(self.recent * 0.5 ** (months_ahead / self.half_life)).chance(features)


@dataclass(frozen=True)
class State:
    """`split` is trouble's share for each state, and last for default. That of `current` is zero."""

    bucket: int
    trouble: Move
    leaving: Move
    split: Floats


@dataclass(frozen=True)
class Chain:
    states: tuple[State, ...]

    def moves(self) -> Iterator[tuple[int, str, Move]]:
        for state in self.states:
            yield state.bucket, "trouble", state.trouble
            yield state.bucket, "repayment", state.leaving

    @property
    def terms(self) -> set[Term]:
        return {term for _, _, move in self.moves() for term in move.score.slopes}

    def given(self, features: Features) -> "Chain":
        def known(move: Move) -> Move:
            return replace(move, score=move.score.given(features))

        return Chain(tuple(replace(s, trouble=known(s.trouble), leaving=known(s.leaving)) for s in self.states))

    def start(self, buckets: Integers) -> list[Floats]:
        places = _places([state.bucket for state in self.states], buckets)
        return [(places == place).astype(float) for place in range(len(self.states))]

    def advance(
        self, mass: list[Floats], features: Features, months_ahead: float
    ) -> tuple[list[Floats], Floats, Floats]:
        """One period on: the chance of being in each state, of having defaulted in it, and of having left."""
        ends: list[Floats] = [np.zeros(()) for _ in range(len(mass) + 1)]
        left: Floats = np.zeros(())
        for state, held in zip(self.states, mass, strict=True):
            troubled = held * state.trouble.chance(features, months_ahead)
            sound = held - troubled
            leaving = sound * state.leaving.chance(features, months_ahead)
            left, ends[0] = left + leaving, ends[0] + (sound - leaving)
            for place in np.flatnonzero(state.split):
                ends[place] = ends[place] + state.split[place] * troubled
        return ends[:-1], ends[-1], left


def _places(seen: list[int], buckets: Integers) -> Integers:
    """A bucket that history does not show counts as the worst below it."""
    return np.maximum(np.searchsorted(seen, buckets, side="right") - 1, 0)


def unpriced_log_ltv(loans: pd.DataFrame, economy: Economy) -> Floats:
    """Less the economy's `price` in a month, it is log LTV then."""
    value, priced_at = column(loans, "collateral_value"), economy.past_price(loans["valued_number"].to_numpy(int))
    return logarithm(column(loans, "balance")) - np.log(np.where(value > 0, value, np.nan)) + priced_at


def fit_chains(
    periods: pd.DataFrame, drivers: list[Driver], economy: Economy, segments: list[Hashable], step: int
) -> dict[Hashable, Chain]:
    """`periods` is a weighted sample of loan-periods. Without a default among them, nothing is known."""
    is_default = (periods["outcome"] == "default").to_numpy()
    if not is_default.any():
        return {}
    months, weights = periods["month_number"].to_numpy(int), column(periods, "weight")
    ltv = unpriced_log_ltv(periods, economy) - economy.past_price(months)
    rates = periods["interest_rate"].fillna(periods.groupby("segment")["interest_rate"].transform("mean"))
    features = {
        **(rate_terms(rates.to_numpy(float)) if rates.notna().all() else {}),
        **fixed_terms(periods, drivers, ltv),
        **age_terms(months - column(periods, "origination_number")),
        **cure_terms(months - column(periods, "last_default_number")),
        **ltv_terms(ltv, "LTV", economy.collateral_index),
        **{
            term: values[0]
            for term, values in economy.arrears_terms(months + step).items()
            if np.ptp(months) >= CURRENT.months_for_macro_terms
        },
    }
    seen = sorted(set(periods["bucket"]))
    origins, ends = (_places(seen, periods[name].to_numpy(int)) for name in ("bucket", "next_bucket"))
    ends = np.where(is_default, len(seen), ends)
    owners, is_recent = periods["segment"].to_numpy(object), months > months.max() - CURRENT.recent_months

    def fit(rows: Booleans, outcome: Booleans, bad: int) -> dict[Hashable, Move]:
        if not rows.any():
            return dict.fromkeys(segments, Move(Score(-np.inf), 0))
        sample = Sample(features, outcome.astype(float), weights).where(rows)
        return {
            segment: Move(
                score,
                sample.where((is_recent & (owners == segment))[rows]).shift_towards_outcomes(
                    score, CURRENT.recent_prior_events
                ),
            )
            for segment, score in fit_by_segment(sample, owners[rows], segments, bad).items()
        }

    def split(rows: Booleans) -> Floats:
        return np.bincount(ends[rows], weights[rows], len(seen) + 1).astype(float)

    states: dict[Hashable, list[State]] = {segment: [] for segment in segments}
    for place, bucket in enumerate(seen):
        rows = origins == place
        troubled = rows & (ends > 0)
        trouble, leaving = fit(rows, troubled, 1), fit(rows & ~troubled, (periods["outcome"] == "gone").to_numpy(), -1)
        pooled = split(troubled) if troubled.any() else np.eye(len(seen) + 1)[-1]
        for segment in segments:
            counts = split(troubled & (owners == segment)) + CURRENT.split_prior_events * pooled / pooled.sum()
            states[segment].append(State(int(bucket), trouble[segment], leaving[segment], counts / counts.sum()))
    return {segment: Chain(tuple(own)) for segment, own in states.items()}
