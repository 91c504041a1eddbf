"""When loans default, repay or mature: by the fitted transitions, or by the lender's own PDs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from models_py.arrays import Floats, Integers
from models_py.projection.assumptions import Assumptions
from models_py.projection.exposure import life_of
from models_py.projection.model import Model
from models_py.projection.outlook import Outlook
from models_py.projection.own_curves import Curves
from models_py.projection.terms import HAS_DEFAULTED, column
from models_py.projection.transitions import PHASES, last_payment_sizes

Months = Integers | int


@dataclass(frozen=True)
class Period:
    """The months ahead from `start` to `end`, and the chance that each loan first defaults in them, or leaves.

    Its defaults are valued at `default_month`, in the economy of `economy_month`. `opening` is the chance of reaching
    it. `redefaults` is the expected number of defaults that follow an earlier one's cure.
    """

    start: Months
    end: Months
    default_month: Floats | float
    economy_month: Months
    opening: Floats
    defaults: Floats
    repaid: Floats
    redefaults: Floats | float = 0.0
    # The chance of being in each state of arrears at its end.
    states: Sequence[Floats] = ()


def _step_ends(step: int, months: int, assumed: Assumptions) -> list[int]:
    """Far hazards change slowly, so the steps lengthen."""
    near, middle = assumed.snapshot_steps_until, assumed.quarterly_steps_until
    ends = [*range(0, near, step), *range(near, middle, max(step, 3)), *range(middle, assumed.longest_life + 1, 12)]
    return [end for end in ends if end <= months]


def fitted_periods(outlook: Outlook, years: int) -> Iterator[Period]:
    """Step the loans through the states of arrears up to the last payment, and from there each on its own clock."""
    loans, step, assumed = outlook.loans, outlook.model.step, outlook.economy.assumptions
    periods_left = np.ceil(life_of(loans, assumed) / step).astype(int)
    matures = (outlook.months_left <= assumed.longest_life) & bool(outlook.chain.states[0].at_maturity)
    before_maturity = periods_left - matures
    mass = [np.broadcast_to(held, (outlook.paths, len(loans))) for held in outlook.chain.start(outlook.buckets)]

    months = 12 * int(min(years, np.ceil(before_maturity.max() * step / 12)))
    for start, end in pairwise(_step_ends(step, months, assumed)):
        periods = np.clip(before_maturity - start // step, 0, (end - start) // step)
        mass, period = _advance(outlook, mass, start, periods, (start + end - step) // 2)
        is_over = ~matures & (periods_left <= end // step)
        yield _emptied(mass, period, is_over) if is_over.any() else period

    due, sizes = step * before_maturity, np.maximum(column(loans, "size"), 1e-9)
    payments = last_payment_sizes(
        column(loans, "balance") * outlook.schedule.share(due) / sizes, assumed.last_payment_bounds
    )
    phases_past = np.where(matures, np.clip(1 - np.ceil(outlook.months_left / step), 0, PHASES - 1), 0).astype(int)
    mass = [held * (matures & (due < 12 * years)) for held in mass]
    for start, end in pairwise(_step_ends(step, min(12 * years, assumed.longest_life), assumed)):
        if not any(held.any() for held in mass):
            return
        maturing = (np.minimum(phases_past + start // step, PHASES - 1), payments)
        mass, period = _advance(
            outlook, mass, due + start, (end - start) // step, due + (start + end - step) // 2, maturing
        )
        yield _emptied(mass, period, sum(mass[1:], mass[0]) < assumed.negligible_chance)


def _advance(
    outlook: Outlook,
    mass: list[Floats],
    start: Months,
    periods: Months,
    month: Months,
    maturing: tuple[Integers, Integers] | None = None,
) -> tuple[list[Floats], Period]:
    """A long step repeats its middle period's rates for each loan's number of `periods`, which may be none."""
    step, alive = outlook.model.step, sum(mass[1:], mass[0])
    opening = start + np.maximum(periods - 1, 0) * step / 2
    features = outlook.features(opening, month, periods > 1)
    moved, defaults, repaid = outlook.chain.advance(mass, features, month, maturing)
    if np.any(periods > 1):
        leaving = np.clip((defaults + repaid) / np.maximum(alive, 1e-300), 1e-15, 1 - 1e-15)
        gone = -np.expm1(periods * np.log1p(-leaving))
        repeats = np.where(periods > 1, gone / leaving, 1)
        rest = np.where(periods > 1, (1 - gone) / (1 - leaving), 1)
        moved, defaults, repaid = [held * rest for held in moved], defaults * repeats, repaid * repeats
    if not np.all(periods):
        moved = [np.where(periods, held, before) for held, before in zip(moved, mass, strict=True)]
        defaults, repaid = defaults * (periods > 0), repaid * (periods > 0)
    return moved, Period(
        start, start + step * periods, opening + step, month + step, alive, defaults, repaid, states=moved
    )


def _emptied(mass: list[Floats], period: Period, is_over: Floats) -> Period:
    """What is left of these loans counts as repaid, and leaves `mass`."""
    repaid = period.repaid + sum(mass[1:], mass[0]) * is_over
    mass[:] = [held * ~is_over for held in mass]
    return replace(period, repaid=repaid)


def with_redefaults(periods: Iterator[Period], model: Model) -> Iterator[Period]:
    """A loan that cures returns to the book, and then follows the hazards of the others, raised for its past.

    It returns only once a relapse would be a new default, since an earlier one is in the first default's LGD.
    """
    worse = np.exp(model.chain.states[0].trouble.score.slopes.get(HAS_DEFAULTED, 0.0))
    waiting: list[tuple[Floats | float, Floats]] = []
    returned: Floats | float = 0.0
    for period in periods:
        for back, cured in waiting:
            returned = returned + cured * (back <= period.default_month)
        waiting = [
            (back, cured * (back > period.default_month))
            for back, cured in waiting
            if np.any(back > period.default_month)
        ]
        opening = np.maximum(period.opening, 1e-300)
        leaves = period.repaid / opening
        redefaults = returned * np.minimum(worse * period.defaults / opening, 1 - leaves)
        returned = (returned * (1 - leaves) - redefaults) * (period.opening > 0)
        waiting.append((period.default_month + model.cures.months, model.cures.share * (period.defaults + redefaults)))
        yield replace(period, redefaults=redefaults)


def own_periods(hazard: Curves, life: Floats) -> Iterator[Period]:
    """Month by month. The lender's PDs are net of prepayment, so a loan leaves only at the end of its life."""
    alive = np.ones(len(life))
    for month in range(1, int(np.ceil(life.max())) + 1):
        defaults = alive * -np.expm1(hazard.at(month - 1) - hazard.at(month))
        repaid = (alive - defaults) * (life <= month)
        yield Period(month - 1, month, month, month, alive, defaults, repaid)
        alive = alive - defaults - repaid
