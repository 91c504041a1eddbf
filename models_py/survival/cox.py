"""Cox regression with case weights, a ridge penalty and errors clustered by loan.

Ties follow Breslow, which unlike Efron is unchanged when a weighted row is split in two. The tests
compare it with R's `survival::coxph`.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse, stats

from models_py.arrays import Booleans, Floats, Integers


@dataclass(frozen=True)
class SurvivalRows:
    """n rows: x is (n, k), and month a whole number from 0."""

    x: Floats
    month: Integers
    is_event: Booleans
    weight: Floats
    cluster: Integers


def _sum_by(groups: Integers, values: Floats) -> Floats:
    ones = sparse.csr_array((np.ones(len(groups)), (groups, np.arange(len(groups)))))
    return np.asarray(ones @ values)


def _from_each_month_on(values: Floats) -> Floats:
    return np.cumsum(values[::-1], axis=0)[::-1]


class _RiskSets:
    """The monthly sums at one value of the coefficients."""

    def __init__(self, rows: SurvivalRows, beta: Floats) -> None:
        self.rows, self.risk = rows, np.exp(np.clip(rows.x @ beta, -200, 200))
        self.exposure = rows.weight * self.risk
        self.event_weight = rows.weight * rows.is_event
        self.events = np.bincount(rows.month, self.event_weight)
        self.at_risk = _from_each_month_on(np.bincount(rows.month, self.exposure))
        self.mean_x = _from_each_month_on(_sum_by(rows.month, self.exposure[:, None] * rows.x)) / self.at_risk[:, None]
        self.hazard = self.events / self.at_risk
        self.log_likelihood = float(self.event_weight @ np.log(self.risk) - self.events @ np.log(self.at_risk))
        self.score = self.event_weight @ rows.x - self.events @ self.mean_x

    def information(self, by_month: Floats | float = 1.0) -> Floats:
        x, cumulative = self.rows.x, np.cumsum(by_month * self.hazard)[self.rows.month]
        second_moment = x.T @ (x * (self.exposure * cumulative)[:, None])
        return np.asarray(second_moment - self.mean_x.T @ (self.mean_x * (by_month * self.events)[:, None]))

    def cluster_scores(self, by_month: Floats | float = 1.0) -> Floats:
        """Each cluster's share of the score, for terms that are x times `by_month`."""
        x, month = self.rows.x, self.rows.month
        scale = np.broadcast_to(by_month, self.hazard.shape)
        observed = (self.event_weight * scale[month])[:, None] * (x - self.mean_x[month])
        steps = (scale * self.hazard)[:, None]
        expected = x * np.cumsum(steps, axis=0)[month] - np.cumsum(steps * self.mean_x, axis=0)[month]
        return _sum_by(self.rows.cluster, observed - self.exposure[:, None] * expected)


@dataclass(frozen=True)
class Cox:
    """A positive coefficient is faster recovery, and so a lower loss."""

    coefficients: Floats
    std_errors: Floats
    proportionality_p_values: Floats
    centre: Floats
    log_baseline: Floats

    @classmethod
    def fit(cls, rows: SurvivalRows, max_months: int, penalty: float = 0.0) -> "Cox":
        """`penalty` times half the squared standardised coefficients comes off the log-likelihood per unit weight."""
        centre = np.average(rows.x, axis=0, weights=rows.weight) if rows.x.shape[1] else np.zeros(0)
        rows = SurvivalRows(rows.x - centre, rows.month, rows.is_event, rows.weight, rows.cluster)
        ridge = penalty * (rows.weight @ rows.x**2)
        beta = _maximise(rows, ridge)
        sets = _RiskSets(rows, beta)
        inverse = np.linalg.pinv(sets.information() + np.diag(ridge))
        influence = sets.cluster_scores() @ inverse
        std_errors = np.sqrt((influence**2).sum(axis=0))
        return cls(beta, std_errors, _test_proportionality(sets), centre, _log_baseline(sets, max_months))

    def curves(self, x: Floats) -> Floats:
        """The unrecovered share of each row of x, at months 0 to `max_months`."""
        return np.exp(np.outer(np.exp((x - self.centre) @ self.coefficients), self.log_baseline))


def _maximise(rows: SurvivalRows, ridge: Floats) -> Floats:
    beta = np.zeros(rows.x.shape[1])
    sets = _RiskSets(rows, beta)
    for _ in range(50):
        step = np.linalg.pinv(sets.information() + np.diag(ridge)) @ (sets.score - ridge * beta)
        objective = sets.log_likelihood - ridge @ beta**2 / 2
        while np.abs(step).max(initial=0) > 1e-10:
            trial = _RiskSets(rows, beta + step)
            if trial.log_likelihood - ridge @ (beta + step) ** 2 / 2 >= objective:
                beta, sets = beta + step, trial
                break
            step = step / 2
        else:
            break
    return beta


def _log_baseline(sets: _RiskSets, max_months: int) -> Floats:
    """Kalbfleisch and Prentice's product-limit baseline. With heavy ties, exp(-hazard) would recover too little."""
    rows = sets.rows
    month, risk, exposure = rows.month[rows.is_event], sets.risk[rows.is_event], sets.exposure[rows.is_event]
    # Bisect, for all months at once, on the logarithm of each month's -log(share kept).
    low, high = np.full(len(sets.events), -40.0), np.full(len(sets.events), 10.0)
    for _ in range(50):
        middle = (low + high) / 2
        implied = np.bincount(month, exposure / -np.expm1(-risk * np.exp(middle)[month]), len(middle))
        is_too_low = implied > sets.at_risk
        low, high = np.where(is_too_low, middle, low), np.where(is_too_low, high, middle)
    steps = np.zeros(max(max_months + 1, len(low)))
    steps[: len(low)] = np.where(sets.events > 0, np.exp(low), 0)
    return -np.cumsum(steps)[: max_months + 1]


def _test_proportionality(sets: _RiskSets) -> Floats:
    """For each term, a clustered score test that its effect changes with the logarithm of time."""
    time = np.log1p(np.arange(len(sets.events)))
    explained = sets.cluster_scores() @ np.linalg.pinv(sets.information()) @ sets.information(time)
    scores = sets.cluster_scores(time) - explained
    variance = (scores**2).sum(axis=0)
    return np.asarray(stats.chi2.sf(scores.sum(axis=0) ** 2 / np.where(variance > 1e-12, variance, np.nan), 1))


def log_rank(rows: SurvivalRows) -> tuple[float, int, float]:
    """Chi-square, degrees of freedom and p-value that the groups in x's dummies recover alike.

    The variance is clustered, as the usual one would count each part of a loan as a subject of its own.
    """
    scores = _RiskSets(rows, np.zeros(rows.x.shape[1])).cluster_scores()
    statistic = float(scores.sum(axis=0) @ np.linalg.pinv(scores.T @ scores) @ scores.sum(axis=0))
    return statistic, rows.x.shape[1], float(stats.chi2.sf(statistic, rows.x.shape[1]))
