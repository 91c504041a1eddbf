"""Step a chunk of loans through their lives, on every path of the economy at once."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from models_py.arrays import Floats
from models_py.projection.economy import RATE_HALF_LIFE, Economy
from models_py.projection.scores import logistic
from models_py.projection.severity import Severity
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
from models_py.projection.transitions import Chain, unpriced_log_ltv

LONGEST_LIFE = 600
_LIFE_WITHOUT_DATE = 360
# Small enough to stay in the processor's cache, and large enough for threads to leave Python's lock alone.
_CHUNK, _THREADS = 16_384, 2
YEARLY = ("defaults", "defaulted_balance", "loss", "repayments", "survivors")
BY_LOAN = ("pd", "exposure", "ecl")


@dataclass(frozen=True)
class Model:
    """One segment's. A loan stops paying `unpaid_months` before it defaults. Snapshots are `step` months apart."""

    chain: Chain
    severity: Severity | None
    drivers: list[Driver]
    step: int
    unpaid_months: int


@dataclass(frozen=True)
class Projected:
    """`yearly` is (YEARLY, paths, years), cumulative and summed over loans. The others are (BY_LOAN, paths, loans).

    A loan's `exposure` and `ecl` are discounted to today. The yearly `loss` is valued at default.
    """

    yearly: Floats
    first_year: Floats
    lifetime: Floats


@dataclass(frozen=True)
class Schedule:
    """What each loan will owe, as a share of today's balance."""

    log_growth: Floats
    months_left: Floats
    log_kept: Floats

    @classmethod
    def of(cls, loans: pd.DataFrame, step: int) -> "Schedule":
        monthly = np.nan_to_num(column(loans, "interest_rate")) / 12
        # An annuity at no interest is the limit of this one. A line of credit has no instalments.
        growth = np.log1p(np.where(np.abs(monthly) < 1e-9, 1e-9, monthly))
        left = np.where(loans["credit_limit"].isna(), column(loans, "months_left"), np.nan)
        return cls(growth, left, logarithm(column(loans, "kept")) / step)

    def share(self, months: Floats | float) -> Floats:
        rest = np.maximum(self.months_left - months, 0)
        annuity = np.expm1(-self.log_growth * rest) / np.expm1(-self.log_growth * self.months_left)
        return np.where(np.isnan(annuity), np.exp(self.log_kept * months), annuity)


def _step_ends(step: int, months: int) -> list[int]:
    """Each period for two years, then quarters to five, then years. Far hazards change slowly."""
    ends = [*range(0, 24, step), *range(24, 60, max(step, 3)), *range(60, LONGEST_LIFE + 1, 12)]
    return [end for end in ends if end <= months]


def life_of(loans: pd.DataFrame) -> Floats:
    return np.minimum(np.nan_to_num(column(loans, "months_left"), nan=_LIFE_WITHOUT_DATE), LONGEST_LIFE)


def project(
    loans: pd.DataFrame, model: Model, economy: Economy, years: int, weights: Floats | None = None
) -> Projected:
    """Nothing is kept for each loan and month. `weights` is how many loans each stands for."""
    origin, step, shape = economy.origin, model.step, (economy.paths, len(loans))
    counts = np.ones(len(loans)) if weights is None else weights
    ltv_today = unpriced_log_ltv(loans, economy)
    wanted = model.chain.terms | set(model.severity.score.slopes if model.severity else ())
    fixed = fixed_terms(loans, model.drivers, ltv_today, wanted) | rate_terms(column(loans, "interest_rate"))
    chain, severity = model.chain.given(fixed), model.severity and model.severity.given(fixed)
    moving = chain.terms
    schedule, periods_left = Schedule.of(loans, step), np.ceil(life_of(loans) / step)
    balance, drawing = column(loans, "balance"), np.nan_to_num(column(loans, "expected_drawing"))
    age, since_default = (origin - column(loans, name) for name in ("origination_number", "last_default_number"))
    log_discount = -np.log1p(column(loans, "interest_rate")) / 12

    mass = [np.broadcast_to(held, shape) for held in chain.start(loans["bucket"].to_numpy(int))]
    yearly, by_loan = np.zeros((len(YEARLY), economy.paths, years)), np.zeros((len(BY_LOAN), *shape))
    first_year = by_loan
    for start, end in pairwise(_step_ends(step, 12 * int(min(years, np.ceil(periods_left.max() * step / 12))))):
        # A long step repeats its middle period's rates, for as many periods as the loan has left in it.
        periods = np.clip(periods_left - start // step, 1, (end - start) // step)
        opening = start + (periods - 1) * step / 2
        month = (start + end - step) // 2
        ltv = ltv_today + logarithm(schedule.share(opening)) - economy.price(origin + month)
        features = {
            **age_terms(age + opening),
            **cure_terms(since_default + opening),
            **ltv_terms(ltv, "LTV", economy.collateral_index, moving),
            **economy.arrears_terms(origin + month + step),
        }
        alive = sum(mass[1:], mass[0])
        mass, defaults, repaid = chain.advance(mass, features, month)
        if end - start > step:
            leaving = np.clip((defaults + repaid) / np.maximum(alive, 1e-300), 1e-15, 1 - 1e-15)
            log_staying = np.log1p(-leaving)
            gone = -np.expm1(periods * log_staying)
            repeats, rest = gone / leaving, (1 - gone) / (1 - leaving)
            mass, defaults, repaid = [held * rest for held in mass], defaults * repeats, repaid * repeats
        is_maturing = periods_left <= end // step
        if is_maturing.any():
            repaid = repaid + sum(mass[1:], mass[0]) * is_maturing
            mass = [held * ~is_maturing for held in mass]

        owed = schedule.share(np.maximum(opening + step - model.unpaid_months, 0))
        exposure = defaults * (balance * owed + drawing)
        discounted = exposure * np.exp(log_discount * (opening + step))
        lgd = contract_lgd = np.array(np.nan)
        if severity:
            when = origin + month + step
            odds = severity.odds(ltv_today + logarithm(owed) - economy.price(when), economy, when)
            lgd = contract_lgd = severity.ceiling * logistic(odds)
            if severity.contract_shift:
                contract_lgd = severity.ceiling * logistic(odds + severity.contract_shift)
        for total, part in zip(by_loan, (defaults, discounted, discounted * contract_lgd), strict=True):
            total += part
        for total, part in zip(yearly, (defaults, exposure, exposure * lgd, repaid), strict=False):
            total[:, start // 12] += np.broadcast_to(part, shape) @ counts
        if end % 12 == 0:
            yearly[-1, :, end // 12 - 1] = np.broadcast_to(sum(mass[1:], mass[0]), shape) @ counts
        if end == 12:
            first_year = by_loan.copy()
    yearly[:-1] = yearly[:-1].cumsum(axis=2)
    return Projected(yearly, first_year, by_loan)


def project_in_chunks(loans: pd.DataFrame, model: Model, economy: Economy, years: int) -> tuple[Projected, Floats]:
    """The projection, and each loan's PD as it was expected at origination. Order loans by their life, for speed."""

    def run(first: int) -> tuple[Projected, Floats]:
        chunk = loans.iloc[first : first + _CHUNK]
        return project(chunk, model, economy, years), pd_expected_at_origination(chunk, model, economy)

    with ThreadPoolExecutor(_THREADS) as threads:
        parts, expected = zip(*threads.map(run, range(0, len(loans), _CHUNK)), strict=True)
    by_loan = (np.concatenate([getattr(part, name) for part in parts], axis=2) for name in ("first_year", "lifetime"))
    return Projected(np.sum([part.yearly for part in parts], axis=0), *by_loan), np.concatenate(expected)


def pd_expected_at_origination(loans: pd.DataFrame, model: Model, economy: Economy) -> Floats:
    """The coming year's PD as it looked when the loan was made: up to date, and with the economy nearer normal."""
    origin, index = economy.origin, economy.collateral_index
    made = column(loans, "origination_number")
    born, age = np.nan_to_num(made, nan=origin).astype(int), origin - made
    usual_growth = (economy.series[index].norms.drift if index else 0) * (origin - born)
    ltv = unpriced_log_ltv(loans, economy) - economy.past_price(born) - usual_growth
    fading = np.nan_to_num(0.5 ** ((age + 6) / RATE_HALF_LIFE))
    features = {
        **fixed_terms(loans, model.drivers, ltv, model.chain.terms),
        **rate_terms(column(loans, "interest_rate")),
        **age_terms(age + 6),
        **cure_terms(np.full(len(loans), np.nan)),
        **ltv_terms(ltv, "LTV", index),
        **{term: values[0] * fading for term, values in economy.arrears_terms(born).items()},
    }
    chain, total = model.chain.given(features), np.zeros(len(loans))
    mass, life = chain.start(np.zeros(len(loans), int)), life_of(loans)
    for month in range(0, 12, model.step):
        mass, defaults, _ = chain.advance(mass, {}, np.inf)
        total += defaults * (month < life)
    return total
