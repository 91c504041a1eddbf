"""When loans default, repay or mature: by the fitted transitions, or by the lender's own PDs."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from models_py.arrays import Floats
from models_py.projection.assumptions import Assumptions
from models_py.projection.economy import Economy
from models_py.projection.exposure import Schedule, life_of
from models_py.projection.model import Model
from models_py.projection.own_curves import Curves
from models_py.projection.terms import age_terms, column, cure_terms, fixed_terms, logarithm, ltv_terms, rate_terms
from models_py.projection.transitions import unpriced_log_ltv


@dataclass(frozen=True)
class Period:
    """The months ahead from `start` to `end`, and the chance that each loan defaults in them, leaves, or outlasts them.

    Its defaults are valued at each loan's `default_month`, in the economy of `economy_month`.
    """

    start: int
    end: int
    default_month: Floats | float
    economy_month: int
    defaults: Floats
    repaid: Floats
    alive: Floats


def _step_ends(step: int, months: int, assumed: Assumptions) -> list[int]:
    """Far hazards change slowly, so the steps lengthen."""
    near, middle = assumed.snapshot_steps_until, assumed.quarterly_steps_until
    ends = [*range(0, near, step), *range(near, middle, max(step, 3)), *range(middle, assumed.longest_life + 1, 12)]
    return [end for end in ends if end <= months]


def fitted_periods(loans: pd.DataFrame, model: Model, economy: Economy, years: int) -> Iterator[Period]:
    """Step the loans through the states of arrears, on every path of the economy at once."""
    origin, step, assumed = economy.origin, model.step, economy.assumptions
    ltv_today, schedule = unpriced_log_ltv(loans, economy), Schedule.of(loans, step)
    fixed = fixed_terms(loans, model.drivers, ltv_today, model.chain.terms, assumed)
    chain = model.chain.given(fixed | rate_terms(column(loans, "interest_rate"), assumed))
    moving, periods_left = chain.terms, np.ceil(life_of(loans, assumed) / step)
    age, since_default = (origin - column(loans, name) for name in ("origination_number", "last_default_number"))

    mass = [np.broadcast_to(held, (economy.paths, len(loans))) for held in chain.start(loans["bucket"].to_numpy(int))]
    months = 12 * int(min(years, np.ceil(periods_left.max() * step / 12)))
    for start, end in pairwise(_step_ends(step, months, assumed)):
        # A long step repeats its middle period's rates, for as many periods as the loan has left in it.
        periods = np.clip(periods_left - start // step, 1, (end - start) // step)
        opening = start + (periods - 1) * step / 2
        month = (start + end - step) // 2
        ltv = ltv_today + logarithm(schedule.share(opening)) - economy.price(origin + month)
        features = {
            **age_terms(age + opening, assumed),
            **cure_terms(since_default + opening, assumed),
            **ltv_terms(ltv, "LTV", economy.collateral_index, moving, assumptions=assumed),
            **economy.arrears_terms(origin + month + step),
        }
        alive = sum(mass[1:], mass[0])
        mass, defaults, repaid = chain.advance(mass, features, month)
        if end - start > step:
            leaving = np.clip((defaults + repaid) / np.maximum(alive, 1e-300), 1e-15, 1 - 1e-15)
            gone = -np.expm1(periods * np.log1p(-leaving))
            repeats, rest = gone / leaving, (1 - gone) / (1 - leaving)
            mass, defaults, repaid = [held * rest for held in mass], defaults * repeats, repaid * repeats
        is_maturing = periods_left <= end // step
        if is_maturing.any():
            repaid = repaid + sum(mass[1:], mass[0]) * is_maturing
            mass = [held * ~is_maturing for held in mass]
        yield Period(start, end, opening + step, month + step, defaults, repaid, sum(mass[1:], mass[0]))


def own_periods(hazard: Curves, life: Floats) -> Iterator[Period]:
    """Month by month. The lender's PDs are net of prepayment, so a loan leaves only at the end of its life."""
    alive = np.ones(len(life))
    for month in range(1, 12 * int(np.ceil(life.max() / 12)) + 1):
        defaults = alive * -np.expm1(hazard.at(month - 1) - hazard.at(month))
        repaid = (alive - defaults) * (life <= month)
        alive = alive - defaults - repaid
        yield Period(month - 1, month, month, month, defaults, repaid, alive)


def pd_expected_at_origination(loans: pd.DataFrame, model: Model, economy: Economy) -> Floats:
    """The coming year's PD as it looked when the loan was made: up to date, and with the economy nearer normal."""
    origin, index, assumed = economy.origin, economy.collateral_index, economy.assumptions
    made = column(loans, "origination_number")
    born, mid_year_age = np.nan_to_num(made, nan=origin).astype(int), origin - made + 12 / 2
    usual_growth = (economy.series[index].norms.drift if index else 0) * (origin - born)
    ltv = unpriced_log_ltv(loans, economy) - economy.past_price(born) - usual_growth
    fading = np.nan_to_num(0.5 ** (mid_year_age / assumed.rate_half_life))
    features = {
        **fixed_terms(loans, model.drivers, ltv, model.chain.terms, assumed),
        **rate_terms(column(loans, "interest_rate"), assumed),
        **age_terms(mid_year_age, assumed),
        **cure_terms(np.full(len(loans), np.nan)),
        **ltv_terms(ltv, "LTV", index, assumptions=assumed),
        **{term: values[0] * fading for term, values in economy.arrears_terms(born).items()},
    }
    chain, total = model.chain.given(features), np.zeros(len(loans))
    mass, life = chain.start(np.zeros(len(loans), int)), life_of(loans, assumed)
    for month in range(0, 12, model.step):
        mass, defaults, _ = chain.advance(mass, {}, np.inf)
        total += defaults * (month < life)
    return total
