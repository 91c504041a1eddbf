"""What a default loses, from its collateral's value now and at the sale, the economy and the loan."""

from collections.abc import Container, Hashable, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from models_py.arrays import Floats
from models_py.projection.assumptions import CURRENT, Assumptions
from models_py.projection.economy import Economy, Months
from models_py.projection.scores import Features, Sample, Score, Term, fit_by_segment, logistic
from models_py.projection.terms import Driver, column, fixed_terms, logarithm, ltv_terms


@dataclass(frozen=True)
class Severity:
    """A logit of the loss as a share of `ceiling`. `wait` is the mean months to a sale.

    `contract_shift` takes it from the portfolio's basis to that of expected credit loss.
    """

    score: Score
    ceiling: float
    wait: float
    contract_shift: float

    def given(self, features: Features) -> "Severity":
        return replace(self, score=self.score.given(features))

    def odds(self, log_ltv: Floats, economy: Economy, month: Months, age: Months = 0) -> Floats:
        return self.score.odds(_moving_terms(log_ltv, economy, month, self.wait, age, self.score.slopes))


def _moving_terms(
    log_ltv: Floats, economy: Economy, months: Months, wait: float, age: Months, wanted: Container[Term] | None = None
) -> dict[Term, Floats]:
    at_sale = log_ltv + (economy.price(months) - economy.price_at_sale(months, wait))
    index, assumed, at_default = economy.collateral_index, economy.assumptions, {}
    if index and np.any(age):
        then = log_ltv + (economy.price(months) - economy.price(months - age))
        at_default = ltv_terms(then, "LTV at default", None, wanted, is_doubted=True, assumptions=assumed)
    return {
        **at_default,
        # History seldom tells the three apart, and only that at the sale lets falling prices reach loans in default.
        **ltv_terms(log_ltv, "LTV", index, wanted, is_doubted=bool(index), assumptions=assumed),
        **(ltv_terms(at_sale, "LTV at the sale", index, wanted, assumptions=assumed) if index else {}),
        **economy.workout_terms(months, wait, age),
    }


def state_terms(
    episodes: pd.DataFrame,
    drivers: list[Driver],
    wanted: Container[Term] | None = None,
    assumptions: Assumptions = CURRENT,
) -> tuple[dict[Term, Floats], Floats]:
    """The terms that no scenario moves, and log LTV."""
    ltv = logarithm(column(episodes, "current_ltv"))
    return fixed_terms(episodes, drivers, ltv, wanted, assumptions) | {
        Term("is paying"): column(episodes, "is_paying")
    }, ltv


def fit_severities(
    episodes: pd.DataFrame,
    drivers: list[Driver],
    economy: Economy,
    segments: list[Hashable],
    recovery_ratios: Mapping[Hashable, float],
) -> dict[Hashable, dict[int, Severity]]:
    """Each segment's model for each age in default that has enough episodes. Age 0 needs only one."""
    fitted: dict[Hashable, dict[int, Severity]] = {segment: {} for segment in segments}
    for _, rows in episodes[episodes["balance"] > 0].groupby("months_in_default"):
        age = int(rows["months_in_default"].iloc[0])
        if age and len(rows) < CURRENT.min_later_episodes:
            continue
        owners, months = rows["segment"].to_numpy(object), rows["month_number"].to_numpy(int)
        waits = rows["months_to_sale"].astype(float)
        wait = float(waits.mean()) if waits.count() else CURRENT.usual_wait
        fixed, ltv = state_terms(rows, drivers)
        if not age:
            del fixed[Term("is paying")]
        moving = _moving_terms(ltv, economy, months, wait, age)
        features = fixed | {
            t: v.ravel()
            for t, v in moving.items()
            if t.name.startswith("LTV") or np.ptp(months) >= CURRENT.months_for_macro_terms
        }
        exposure, lgd = column(rows, "balance"), column(rows, "lgd")
        weights = exposure / pd.Series(exposure).groupby(owners).transform("mean").to_numpy()
        ceiling = max(1.0, *(1.01 * np.average(lgd[owners == o], weights=exposure[owners == o]) for o in set(owners)))
        sample = Sample(features, lgd / ceiling, weights)
        # A year that is mostly open shows the curves that completed it, and not its own economy.
        trust = rows["was_resolved"].astype(float).groupby(months // 12).transform("mean").to_numpy() ** 2 + 1e-3
        for segment, score in fit_by_segment(sample, owners, segments, trust=trust).items():
            own = sample.where(owners == segment) if segment in owners else sample
            mean = ceiling * np.average(
                np.broadcast_to(score.chance(own.features), own.weights.shape), weights=own.weights
            )
            ratio = recovery_ratios.get(segment, 1.0)
            shift = 0.0 if ratio == 1 else own.shift_to(score, (1 - (1 - mean) * ratio) / ceiling)
            fitted[segment][age] = Severity(score, ceiling, wait, shift)
    return fitted


def losses_in_default(
    loans: pd.DataFrame, severities: Mapping[int, Severity], drivers: list[Driver], economy: Economy
) -> Floats:
    """(paths, loans): each loan's LGD from here, by the model of the nearest age."""
    ages, own_ages = np.array(sorted(severities)), loans["months_in_default"].to_numpy(int)
    nearest = ages[np.abs(own_ages[:, None] - ages).argmin(axis=1)]
    losses = np.empty((economy.paths, len(loans)))
    for age in set(nearest):
        model = severities[age]
        fixed, ltv = state_terms(loans[nearest == age], drivers, model.score.slopes, economy.assumptions)
        since = np.maximum(own_ages[nearest == age], 1)
        losses[:, nearest == age] = model.ceiling * logistic(
            model.given(fixed).odds(ltv, economy, economy.origin, since)
        )
    return losses
