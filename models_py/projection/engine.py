"""Value each period's defaults, and add them up: chance of default, times exposure, times LGD, discounted."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from models_py.arrays import Floats
from models_py.projection.economy import Economy
from models_py.projection.exposure import Schedule
from models_py.projection.hazard import Period, fitted_periods, own_periods
from models_py.projection.model import Model
from models_py.projection.own_curves import OwnEstimates
from models_py.projection.scores import logistic
from models_py.projection.terms import column, fixed_terms, logarithm
from models_py.projection.transitions import unpriced_log_ltv

YEARLY = ("defaults", "defaulted_balance", "loss", "repayments", "survivors")
BY_LOAN = ("pd", "exposure", "ecl", "undiscounted_exposure", "months_alive")


@dataclass(frozen=True)
class Projected:
    """`yearly` is (YEARLY, paths, years), cumulative and summed over loans. The others are (BY_LOAN, paths, loans).

    A loan's `exposure` and `ecl` are weighted by the chance of default, and discounted to today. The yearly `loss` is
    valued at default.
    """

    yearly: Floats
    first_year: Floats
    lifetime: Floats

    @classmethod
    def unknown(cls, paths: int, loans: int, years: int) -> "Projected":
        first_year, lifetime = np.full((2, len(BY_LOAN), paths, loans), np.nan)
        return cls(np.full((len(YEARLY), paths, years), np.nan), first_year, lifetime)


@dataclass(frozen=True)
class Valued:
    """What a default in the period would owe and lose. `lgd` is on the portfolio's basis, and ECL takes the other."""

    period: Period
    exposure: Floats
    lgd: Floats
    contract_lgd: Floats
    discount: Floats


def valued_periods(
    loans: pd.DataFrame, model: Model, economy: Economy, years: int, own: OwnEstimates | None = None
) -> Iterator[Valued]:
    """The term structure. Each array broadcasts to (paths, loans)."""
    assumed, schedule = economy.assumptions, Schedule.of(loans, model.step)
    ltv_today, severity = unpriced_log_ltv(loans, economy), model.severity
    if severity:
        severity = severity.given(fixed_terms(loans, model.drivers, ltv_today, severity.score.slopes, assumed))
    balance, drawing = column(loans, "balance"), np.nan_to_num(column(loans, "expected_drawing"))
    log_discount = -np.log1p(column(loans, "interest_rate")) / 12

    if own and own.hazard:
        periods = own_periods(own.hazard, np.minimum(column(loans, "life"), assumed.longest_life))
    else:
        periods = fitted_periods(loans, model, economy, years)
    for period in periods:
        month, when = period.default_month, economy.origin + period.economy_month
        owed = schedule.share(np.maximum(month - model.unpaid_months, 0))
        exposure = balance * owed + drawing
        lgd = contract_lgd = np.array(np.nan)
        if severity:
            odds = severity.odds(ltv_today + logarithm(owed) - economy.price(when), economy, when)
            lgd = contract_lgd = severity.ceiling * logistic(odds)
            if severity.contract_shift:
                contract_lgd = severity.ceiling * logistic(odds + severity.contract_shift)
        if own:
            exposure = own.ead.over(exposure, month)
            lgd, contract_lgd = own.lgd.over(lgd, month), own.lgd.over(contract_lgd, month)
        yield Valued(period, exposure, lgd, contract_lgd, np.exp(log_discount * month))


def project(
    loans: pd.DataFrame,
    model: Model,
    economy: Economy,
    years: int,
    weights: Floats | None = None,
    own: OwnEstimates | None = None,
) -> Projected:
    """Sum the term structure, keeping nothing for each loan and month. `weights` is how many loans each stands for."""
    shape, counts = (economy.paths, len(loans)), np.ones(len(loans)) if weights is None else weights
    yearly, by_loan = np.zeros((len(YEARLY), economy.paths, years)), np.zeros((len(BY_LOAN), *shape))
    first_year = by_loan
    for valued in valued_periods(loans, model, economy, years, own):
        period = valued.period
        defaults, exposure = period.defaults, period.defaults * valued.exposure
        discounted, months_alive = exposure * valued.discount, period.alive * (period.end - period.start)
        parts = (defaults, discounted, discounted * valued.contract_lgd, exposure, months_alive)
        for total, part in zip(by_loan, parts, strict=True):
            total += part
        if period.start >= 12 * years:
            continue
        for total, part in zip(yearly, (defaults, exposure, exposure * valued.lgd, period.repaid), strict=False):
            total[:, period.start // 12] += np.broadcast_to(part, shape) @ counts
        if period.end % 12 == 0:
            yearly[-1, :, period.end // 12 - 1] = np.broadcast_to(period.alive, shape) @ counts
        if period.end == 12:
            first_year = by_loan.copy()
    yearly[:-1] = yearly[:-1].cumsum(axis=2)
    return Projected(yearly, first_year, by_loan)
