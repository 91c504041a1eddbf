"""What a default loses, from its collateral's value now and at the sale, the economy and the loan."""

from collections.abc import Container, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from models_py.arrays import Booleans, Floats, Integers
from models_py.projection.assumptions import CURRENT, Assumptions
from models_py.projection.characteristics import Characteristic, fixed_codes
from models_py.projection.economy import Economy, Months, is_within
from models_py.projection.scores import Features, Sample, Score, Term, fit_by_segment, logistic, logit
from models_py.projection.terms import Driver, age_terms, column, fixed_terms, logarithm, ltv_terms


@dataclass(frozen=True)
class Severity:
    """A logit of the loss as a share of `ceiling`. `wait` is the mean months to a sale.

    `contract_shift` takes it from the portfolio's basis to that of expected credit loss. `recent` is what the latest
    defaults add to the intercept, and it fades.
    """

    score: Score
    ceiling: float
    wait: float
    contract_shift: float
    recent: float = 0.0

    def given(self, features: Features) -> "Severity":
        return replace(self, score=self.score.given(features))

    def odds(
        self, log_ltv: Floats, economy: Economy, month: Months, age: Months = 0, loan_age: Floats | None = None
    ) -> Floats:
        """`age` is the months since default, and `loan_age` those from origination to default."""
        features, assumed = (
            _moving_terms(log_ltv, economy, month, self.wait, age, self.score.slopes),
            economy.assumptions,
        )
        if loan_age is not None and any(term.name.startswith("age ") for term in self.score.slopes):
            features |= age_terms(loan_age, assumed)
        return self.score.shifted(self.recent * 0.5 ** ((month - economy.origin) / assumed.recent_half_life)).odds(
            features
        )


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


def _loan_age(episodes: pd.DataFrame) -> Floats:
    months = episodes.reindex(columns=["month_number", "months_in_default", "origination_number"])
    return column(months, "month_number") - column(months, "months_in_default") - column(months, "origination_number")


def fit_severities(
    episodes: pd.DataFrame,
    drivers: list[Driver],
    economy: Economy,
    segments: list[Hashable],
    recovery_ratios: Mapping[Hashable, float],
    categories: Sequence[Characteristic] = (),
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
        exposure, lgd = column(rows, "balance"), column(rows, "lgd")
        weights = exposure / pd.Series(exposure).groupby(owners).transform("mean").to_numpy()
        ceiling = max(1.0, *(1.01 * np.average(lgd[owners == o], weights=exposure[owners == o]) for o in set(owners)))
        features = _features(rows, drivers, categories, economy, wait, age)
        sample = Sample(features, lgd / ceiling, weights, {own.term: own.factor() for own in categories})
        # A year that is mostly open shows the curves that completed it, and not its own economy.
        trust = rows["was_resolved"].astype(float).groupby(months // 12).transform("mean").to_numpy() ** 2 + 1e-3
        trust = trust * ~is_within(months, economy.excluded)
        sample = sample if age else _with_ltv_if_it_helps(sample, owners, months, trust, economy)
        sample = _completed_as_fitted(sample, owners, rows["was_resolved"].to_numpy(bool), trust)
        is_recent = (months > economy.origin - CURRENT.recent_months) & (age == 0)
        for segment, score in fit_by_segment(sample, owners, segments, trust=trust).items():
            own = sample.where(owners == segment) if segment in owners else sample
            mean = ceiling * np.average(
                np.broadcast_to(score.chance(own.features), own.weights.shape), weights=own.weights
            )
            ratio = recovery_ratios.get(segment, 1.0)
            shift = 0.0 if ratio == 1 else own.shift_to(score, (1 - (1 - mean) * ratio) / ceiling)
            latest = sample.where(is_recent & (owners == segment))
            recent = latest.shift_towards_outcomes(score, CURRENT.recent_loss_prior)
            fitted[segment][age] = Severity(score, ceiling, wait, shift, recent)
    return fitted


def _features(
    rows: pd.DataFrame,
    drivers: list[Driver],
    categories: Sequence[Characteristic],
    economy: Economy,
    wait: float,
    age: int,
) -> dict[Term, Floats]:
    months, (fixed, ltv) = rows["month_number"].to_numpy(int), state_terms(rows, drivers)
    if not age:
        del fixed[Term("is paying")]
    spans_a_cycle = np.ptp(months) >= CURRENT.months_for_macro_terms
    moving = _moving_terms(ltv, economy, months, wait, age)
    moving = {term: values.ravel() for term, values in moving.items() if term.name.startswith("LTV") or spans_a_cycle}
    return fixed | moving | age_terms(_loan_age(rows)) | {own.term: own.codes(rows) for own in categories}


def _completed_as_fitted(sample: Sample, owners: Floats, is_resolved: Booleans, trust: Floats) -> Sample:
    """Long-run curves completed the open workouts. Move each by how its collateral and economy differ from the mean."""
    if is_resolved.all():
        return sample
    outcome = sample.outcome.copy()
    for segment, score in fit_by_segment(sample, owners, sorted(set(owners)), trust=trust).items():
        own, is_open = sample.where(owners == segment), ~is_resolved[owners == segment]
        if score.terms and not is_open.all():
            odds = score.odds(own.features)
            usual = logit(np.average(logistic(odds[~is_open]), weights=own.weights[~is_open]))
            moved = np.where(own.outcome < 1, logistic(logit(own.outcome) + odds - usual), own.outcome)
            outcome[owners == segment] = np.where(is_open, moved, own.outcome)
    return replace(sample, outcome=outcome)


def _with_ltv_if_it_helps(sample: Sample, owners: Floats, months: Floats, trust: Floats, economy: Economy) -> Sample:
    """Collateral that loses value unseen, as cars do, makes LTV a false guide to later defaults.

    So without a price index LTV must clearly help out of time. With one, it need only do no clear harm.
    """
    ltv = {term for term, values in sample.features.items() if term.name.startswith("LTV") and np.ptp(values)}
    order = np.argsort(months, kind="stable")
    cut = months[order][np.searchsorted(trust[order].cumsum(), (1 - CURRENT.out_of_time_share) * trust.sum())]
    is_early = months <= cut
    if not ltv or is_early.all():
        return sample
    without = replace(sample, features={term: values for term, values in sample.features.items() if term not in ltv})

    def errors(candidate: Sample) -> Floats:
        scores = fit_by_segment(candidate.where(is_early), owners[is_early], sorted(set(owners)), trust=trust[is_early])
        trusted = replace(candidate, weights=candidate.weights * trust)
        later = ((score, trusted.where(~is_early & (owners == segment))) for segment, score in scores.items())
        return np.concatenate([rows.weights * (rows.outcome - fit.chance(rows.features)) ** 2 for fit, rows in later])

    gains = errors(without) - errors(sample)
    error = gains.std() * np.sqrt(len(gains))
    helps = gains.sum() >= -error if economy.collateral_index else gains.sum() > CURRENT.z_with_sign * error
    return sample if helps else without


def nearest_ages(loans: pd.DataFrame, severities: Mapping[int, Severity]) -> Integers:
    """The age in default of the model that values each loan."""
    ages = np.array(sorted(severities))
    return ages[np.abs(loans["months_in_default"].to_numpy(int)[:, None] - ages).argmin(axis=1)]


def losses_in_default(
    loans: pd.DataFrame,
    severities: Mapping[int, Severity],
    drivers: list[Driver],
    economy: Economy,
    categories: Sequence[Characteristic] = (),
) -> Floats:
    """(paths, loans): each loan's LGD from here, by the model of the nearest age."""
    nearest, losses = nearest_ages(loans, severities), np.empty((economy.paths, len(loans)))
    for age in set(nearest):
        model, rows = severities[age], loans[nearest == age]
        fixed, ltv = state_terms(rows, drivers, model.score.slopes, economy.assumptions)
        known = model.given(fixed | fixed_codes(rows, categories, model.score.terms))
        since = np.maximum(rows["months_in_default"].to_numpy(int), 1)
        losses[:, nearest == age] = model.ceiling * logistic(
            known.odds(ltv, economy, economy.origin, since, _loan_age(rows))
        )
    return losses
