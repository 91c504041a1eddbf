from collections.abc import Hashable
from dataclasses import replace

import pandas as pd

from models_py._released._frames import widened
from models_py.projection.economy import Economy
from models_py.projection.terms import Driver
from models_py.projection.transition_fits import TransitionFit
from models_py.projection.transitions import Chain

__all__ = ["fit_chains"]


def fit_chains(
    periods: pd.DataFrame, drivers: list[Driver], economy: Economy, segments: list[Hashable], step: int
) -> dict[Hashable, Chain]:
    """These periods end before maturity, so the chains know nothing of it."""
    chains = TransitionFit(widened(periods), economy, segments, step, drivers).chains()
    return {
        segment: Chain(tuple(replace(state, at_maturity=None) for state in chain.states))
        for segment, chain in chains.items()
    }
