"""The simulated economy, month by month."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

NORMAL_UNEMPLOYMENT = 0.08
# Its peak as a share of the history, and its depth against the deep one's.
MILD_RECESSION = (0.8, 0.3)
PUBLISHED_SERIES = ("unemployment", "gdp", "house_prices", "spread", "reference_rate")


@dataclass(frozen=True)
class Economy:
    """Each array is indexed by months since the bank opened. Rates are fractions.

    `distress` drives defaults and losses, and no file shows it.
    """

    distress: Floats
    unemployment: Floats
    gdp: Floats
    house_prices: Floats
    spread: Floats
    reference_rate: Floats

    def slack(self, month: int) -> float:
        """The month's distress, in points of the unemployment that it leads to."""
        return float(100 * self.distress[month])


def _wander(rng: np.random.Generator, months: int, persistence: float, spread: float) -> Floats:
    """A stationary AR(1) series with the given standard deviation."""
    shocks = rng.normal(0, spread * np.sqrt(1 - persistence**2), months)
    return np.convolve(shocks, persistence ** np.arange(months))[:months]


def _followed_slowly(values: Floats) -> Floats:
    """Jobs go a quarter after trouble starts, and then a twelfth of the gap closes each month."""
    weights = np.concatenate([np.zeros(3), (11 / 12) ** np.arange(len(values)) / 12])
    return np.convolve(values, weights)[: len(values)]


def simulate_economy(
    rng: np.random.Generator,
    months: int,
    history_months: int,
    has_crisis: bool,
    last_recession: tuple[float, float] = MILD_RECESSION,
) -> Economy:
    """With `has_crisis`, a deep recession a third of the way through the history, and then `last_recession`."""
    time = np.arange(months)

    def recessions(lead: int) -> Floats:
        slump = np.zeros(months)
        for position, depth in ((0.35, 1.0), last_recession) if has_crisis else ():
            distance = time + lead - position * history_months
            slump += depth * np.exp(-0.5 * (distance / np.where(distance < 0, 9, 18)) ** 2)
        return slump

    noise = 1.0 if has_crisis else 0.1
    cycle = noise * _wander(rng, months, 0.97, 0.006)
    distress = 0.08 * recessions(0) + cycle
    return Economy(
        distress=distress,
        # As in real crises, arrears turn before unemployment does.
        unemployment=NORMAL_UNEMPLOYMENT + _followed_slowly(distress),
        gdp=100 * np.exp(0.0015 * time - 0.07 * recessions(3) - cycle + np.cumsum(rng.normal(0, 0.0015, months))),
        house_prices=100 * np.exp(-0.25 * recessions(0) + noise * _wander(rng, months, 0.98, 0.02)),
        # The yield curve inverts about a year before a recession.
        spread=0.012 - 0.025 * recessions(14) + 0.015 * recessions(-6) + _wander(rng, months, 0.9, 0.004),
        reference_rate=np.maximum(0.025 - 0.02 * recessions(-3) + noise * _wander(rng, months, 0.98, 0.004), 0),
    )
