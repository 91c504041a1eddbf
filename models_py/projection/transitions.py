"""How performing loans move between current, arrears, default and repayment.

From each state, one logit gives the chance that a loan is late or in default at the next snapshot, which is called
trouble here. That chance is shared among the arrears buckets and default in their historical proportions. A second
logit gives the chance that a loan which is not in trouble is repaid. One slope for all kinds of trouble is what keeps a
worse economy from lowering defaults.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from models_py.arrays import Floats, Integers
from models_py.projection.assumptions import CURRENT
from models_py.projection.economy import Economy
from models_py.projection.scores import Features, Score, Term, logistic
from models_py.projection.terms import column, logarithm

# The period in which the last payment is due, the one after it, and all later ones.
PHASES = 3


@dataclass(frozen=True)
class Move:
    """`recent` is what the last year adds to the intercept. It fades with a `half_life` in months."""

    score: Score
    recent: float
    half_life: float = CURRENT.recent_half_life

    def odds(self, features: Features, months_ahead: float | Floats) -> Floats:
        return self.score.shifted(self.recent * 0.5 ** (months_ahead / self.half_life)).odds(features)

    def chance(self, features: Features, months_ahead: float) -> Floats:
        return logistic(self.odds(features, months_ahead))


@dataclass(frozen=True)
class AtMaturity:
    """What a state does once the last payment is due.

    `shift`, which adds to the log odds of trouble, and the chance of `leaving` are (PHASES, sizes of that payment).
    `split` is (PHASES, destinations).
    """

    shift: Floats
    leaving: Floats
    split: Floats


@dataclass(frozen=True)
class State:
    """`split` is trouble's share for each state, and last for default. That of `current` is zero."""

    bucket: int
    trouble: Move
    leaving: Move
    split: Floats
    at_maturity: AtMaturity | None = None


@dataclass(frozen=True)
class Chain:
    states: tuple[State, ...]

    def moves(self) -> Iterator[tuple[int, str, Move]]:
        for state in self.states:
            yield state.bucket, "trouble", state.trouble
            yield state.bucket, "repayment", state.leaving

    @property
    def terms(self) -> set[Term]:
        return {term for _, _, move in self.moves() for term in move.score.terms}

    def given(self, features: Features) -> "Chain":
        def known(move: Move) -> Move:
            return replace(move, score=move.score.given(features))

        return Chain(tuple(replace(s, trouble=known(s.trouble), leaving=known(s.leaving)) for s in self.states))

    def start(self, buckets: Integers) -> list[Floats]:
        places = places_of([state.bucket for state in self.states], buckets)
        return [(places == place).astype(float) for place in range(len(self.states))]

    def advance(
        self,
        mass: list[Floats],
        features: Features,
        months_ahead: float | Floats,
        maturing: tuple[Integers, Integers] | None = None,
    ) -> tuple[list[Floats], Floats, Floats]:
        """One period on: the chance of being in each state, of having defaulted in it, and of having left.

        Once the last payment is due, `maturing` has each loan's phase and the size of that payment.
        """
        ends: list[Floats] = [np.zeros(()) for _ in range(len(mass) + 1)]
        left: Floats = np.zeros(())
        for state, held in zip(self.states, mass, strict=True):
            odds, split = state.trouble.odds(features, months_ahead), state.split
            if maturing and (own := state.at_maturity):
                odds, leaves, split = odds + own.shift[maturing], own.leaving[maturing], own.split[maturing[0]].T
            else:
                leaves = logistic(state.leaving.odds(features, months_ahead))
            troubled = held * logistic(odds)
            sound = held - troubled
            leaving = sound * leaves
            left, ends[0] = left + leaving, ends[0] + (sound - leaving)
            for place, share in enumerate(split):
                if np.any(share):
                    ends[place] = ends[place] + share * troubled
        return ends[:-1], ends[-1], left


def places_of(seen: list[int], buckets: Integers) -> Integers:
    """A bucket that history does not show counts as the worst below it."""
    return np.maximum(np.searchsorted(seen, buckets, side="right") - 1, 0)


def unpriced_log_ltv(loans: pd.DataFrame, economy: Economy) -> Floats:
    """Less the economy's `price` in a month, it is log LTV then, but for depreciation."""
    value, priced_at = column(loans, "collateral_value"), economy.past_price(loans["valued_number"].to_numpy(int))
    return logarithm(column(loans, "balance")) - np.log(np.where(value > 0, value, np.nan)) + priced_at


def depreciation_by(months: Floats | float, loans: pd.DataFrame, yearly: float) -> Floats | float:
    """What wear has added to log LTV by these month numbers."""
    return -np.log1p(-yearly) / 12 * np.maximum(months - column(loans, "valued_number"), 0) if yearly else 0.0


def last_payment_sizes(shares: Floats, bounds: tuple[float, ...]) -> Integers:
    return np.searchsorted(bounds, np.nan_to_num(shares))
