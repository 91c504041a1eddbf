"""Value each period's defaults, and add them up: chance of default, times exposure, times LGD, discounted."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from models_py.arrays import Floats
from models_py.projection.characteristics import fixed_codes
from models_py.projection.economy import Economy
from models_py.projection.exposure import AtDefault, Exposure, Schedule
from models_py.projection.hazard import Period, fitted_periods, own_periods, with_redefaults
from models_py.projection.model import Model
from models_py.projection.outlook import Outlook, OutlookAtOrigination
from models_py.projection.own_curves import OwnEstimates
from models_py.projection.scores import logistic
from models_py.projection.terms import column, fixed_terms, logarithm
from models_py.projection.transitions import depreciation_by, unpriced_log_ltv
from models_py.projection.upgrade import as_read_by, pd_expected_at_origination

YEARLY = ("defaults", "defaulted_balance", "loss", "repayments", "survivors", "surviving_balance")
BY_LOAN = ("pd", "exposure", "ecl", "undiscounted_exposure", "months_alive")


@dataclass(frozen=True)
class Projected:
    """`yearly` is (YEARLY, paths, years), cumulative and summed over loans. The others are (BY_LOAN, paths, loans).

    A loan's `exposure` and `ecl` are weighted by the chance of default, and discounted to today. The yearly `loss` is
    valued at default. All of these count defaults after a cure too, and `pd` and `defaults` only the first.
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
    loans, assumed = as_read_by(model, loans), economy.assumptions
    exposure = Exposure(loans, model.step, model.unpaid_months, model.at_default or AtDefault())
    ltv_today, severity = unpriced_log_ltv(loans, economy), model.severity
    if severity:
        wanted = severity.score.terms
        fixed = fixed_terms(loans, model.drivers, ltv_today, wanted, assumed)
        severity = severity.given(fixed | fixed_codes(loans, model.characteristics, wanted))
    age, log_discount = (
        economy.origin - column(loans, "origination_number"),
        -np.log1p(column(loans, "interest_rate")) / 12,
    )

    if own and own.hazard:
        periods = own_periods(own.hazard, np.clip(column(loans, "life"), 1, assumed.longest_life))
    else:
        periods = fitted_periods(Outlook(loans, model, economy), years)
        periods = with_redefaults(periods, model) if model.cures.share else periods
    for period in periods:
        month, when = period.default_month, economy.origin + period.economy_month
        at_default = exposure.at(month, owed := exposure.owed(month))
        lgd = contract_lgd = np.array(np.nan)
        if severity:
            wear = depreciation_by(economy.origin + month, loans, model.depreciation)
            ltv = ltv_today + wear + logarithm(owed) - economy.price(when)
            odds = severity.odds(ltv, economy, when, loan_age=age + month)
            lgd = contract_lgd = severity.ceiling * logistic(odds)
            if severity.contract_shift:
                contract_lgd = severity.ceiling * logistic(odds + severity.contract_shift)
        if own:
            at_default = own.ead.over(at_default, month)
            lgd, contract_lgd = own.lgd.over(lgd, month), own.lgd.over(contract_lgd, month)
        yield Valued(period, at_default, lgd, contract_lgd, np.exp(log_discount * month))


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
    first_year, lifetime = np.zeros((2, len(BY_LOAN), *shape))
    # What happens after the last year goes into one more, which is then dropped.
    yearly, exits = np.zeros((len(YEARLY), economy.paths, years + 1)), np.zeros((years + 1, *shape))
    for valued in valued_periods(loans, model, economy, years, own):
        period, gone = valued.period, valued.period.defaults + valued.period.repaid
        exposure = (period.defaults + period.redefaults) * valued.exposure
        discounted, months_alive = exposure * valued.discount, (period.opening - gone) * (period.end - period.start)
        year = np.minimum(np.asarray(period.start) // 12, years)
        for place, part in enumerate(
            (period.defaults, discounted, discounted * valued.contract_lgd, exposure, months_alive)
        ):
            lifetime[place] += part
            if not year.all():
                first_year[place] += np.where(year == 0, part, 0)
        for total, part in zip(yearly, (period.defaults, exposure, exposure * valued.lgd, period.repaid), strict=False):
            _add_by_year(total, year, np.broadcast_to(part * counts, shape))
        if year.ndim:
            exits[year, :, np.arange(len(loans))] += gone.T
        else:
            exits[year] += gone
    yearly = yearly[:, :, :years].cumsum(axis=2)
    alive = (1 - exits[:years].cumsum(axis=0)) * counts
    alive[alive < 1e-12 * counts] = 0
    read = as_read_by(model, loans)
    balances = column(read, "balance") * Schedule.of(read, model.step).share(12.0 * np.arange(1, years + 1)[:, None])
    yearly[YEARLY.index("survivors")] = alive.sum(axis=2).T
    yearly[YEARLY.index("surviving_balance")] = np.einsum("ypl,yl->py", alive, balances)
    return Projected(yearly, first_year, lifetime)


def _add_by_year(total: Floats, year: Floats, amounts: Floats) -> None:
    """`total` is (paths, years). `year` is the same for all loans, or is each one's own."""
    if year.ndim:
        total += np.array([np.bincount(year, path, total.shape[1]) for path in amounts])
    else:
        total[:, year] += amounts.sum(axis=1)


def pds_at_origination(loans: pd.DataFrame, model: Model, economy: Economy) -> Floats:
    """(2, loans): the PD over the next 12 months and over the remaining life, as they were expected at origination."""
    if not model.at_default:
        return np.array([pd_expected_at_origination(loans, model, economy), np.full(len(loans), np.nan)])
    totals = np.zeros((2, len(loans)))
    for period in fitted_periods(OutlookAtOrigination(loans, model, economy), economy.assumptions.longest_life // 12):
        totals[0] += period.defaults[0] * (np.asarray(period.start) < 12)
        totals[1] += period.defaults[0]
    return totals
