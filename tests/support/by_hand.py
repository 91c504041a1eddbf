"""Episodes and estimates worked one loan and one month at a time, straight from the written rules.

Nothing here shares code or approach with the SQL that it checks.
"""

from collections import defaultdict
from copy import deepcopy
from dataclasses import dataclass, field

import numpy as np
import pandas as pd


def number(day):
    return 12 * day.year + day.month - 1


@dataclass
class Episode:
    loan_id: str
    start: int
    ead: float
    rate: float
    end: int = 0
    outcome: str = "open"
    is_excluded: bool = False
    balances: dict = field(default_factory=dict)
    interest: dict = field(default_factory=dict)
    flows: dict = field(default_factory=lambda: defaultdict(float))

    @property
    def age(self):
        return self.end - self.start

    def value(self, after, until=10_000):
        """Flows after one month in default and up to another, discounted to the first."""
        kept = ((t, amount) for t, amount in self.flows.items() if after < t <= until)
        return sum(amount / (1 + self.rate) ** ((t - max(after, 0)) / 12) for t, amount in kept)

    def residual(self, m):
        return 1 - self.value(m if self.age else -1) / self.balances[m]

    @property
    def lgd(self):
        return np.nan if self.outcome == "open" or self.is_excluded else 1 - self.value(-1) / self.ead


def _episodes_of_loan(loan_id, rows):
    episodes, known = [], {}
    balance = rate = previous = np.nan
    clean = 0
    for row in rows.sort_values("month").itertuples():
        now, closure = number(row.month), None if pd.isna(row.closure) else row.closure
        interest = balance * rate * (now - previous) / 12
        if pd.notna(row.balance) and not (closure and row.balance == 0):
            balance = row.balance
        rate = row.interest_rate if pd.notna(row.interest_rate) else rate
        known[now] = balance
        has_status = pd.notna(row.days_past_due)
        is_default = (has_status and row.days_past_due >= 90) or getattr(row, "is_default", False)
        is_default = is_default or closure == "liquidated"
        is_clean = has_status and not is_default and not closure
        clean = is_clean * (clean + 1 if previous == now - 1 else 1)
        previous = now
        if is_default:
            if not episodes or (episodes[-1].outcome == "cured" and now - episodes[-1].end >= 9):
                episodes.append(Episode(loan_id, now, balance, rate))
            episodes[-1].outcome = "open"
        if episodes and episodes[-1].outcome == "open":
            episodes[-1].end = now
            episodes[-1].outcome = closure or ("cured" if clean == 3 else "open")
        if episodes and has_status and row.days_past_due == 0 and not closure:
            episodes[-1].interest[now - episodes[-1].start] = interest
    for episode in episodes:
        for m in range(episode.age + 1):
            episode.balances[m] = known.get(episode.start + m, episode.balances.get(m - 1))
    return episodes


def _add_flows(episode, ledger, payments):
    has_proceeds = False
    for row in ledger.itertuples():
        t = number(row.date) - episode.start
        closes_at_once = episode.age == 0 and episode.outcome != "open"
        is_payoff = (payments, episode.outcome, row.kind, t) == ("balances", "repaid", "recovery", episode.age)
        is_in_balance = t == 0 and row.kind != "cost" and not closes_at_once
        if t < 0 or is_in_balance or (episode.outcome == "cured" and t > episode.age) or is_payoff:
            continue
        episode.flows[t] += row.amount if row.kind == "recovery" else -row.amount
        has_proceeds |= row.kind == "recovery" and t >= episode.age
    if payments == "balances":
        for t in range(1, episode.age + 1):
            episode.flows[t] += episode.interest.get(t, 0)
            fall = episode.balances[t - 1] - episode.balances[t]
            if fall > 0 and episode.balances[t] not in [episode.balances[s] for s in range(t)]:
                episode.flows[t] += fall
    if episode.outcome == "cured" or (payments, episode.outcome) == ("balances", "repaid"):
        episode.flows[episode.age] += episode.balances[episode.age]
    is_unreported = (payments, episode.outcome) == ("balances", "liquidated") and not has_proceeds
    episode.is_excluded = episode.outcome == "removed" or is_unreported or np.isnan(episode.ead)


def episodes_by_hand(frames, payments="ledger"):
    episodes, ledger = [], frames["cash_flows"]
    for loan_id, rows in frames["loan_months"].groupby("loan_id"):
        for episode in _episodes_of_loan(loan_id, rows):
            _add_flows(episode, ledger[ledger["loan_id"] == loan_id], payments)
            episodes.append(episode)
    return episodes


def _hazards(episodes, as_of, limit):
    """Each month's recoveries over what the episodes observed that long still had outstanding."""
    hazards = []
    for t in range(limit + 1):
        observed = [e for e in episodes if (e.age if e.outcome == "open" else as_of - e.start) >= t]
        outstanding = sum(e.ead - sum(a for s, a in e.flows.items() if s < t) for e in observed)
        hazards.append(sum(e.flows.get(t, 0) for e in observed) / outstanding if outstanding > 1e-6 else np.nan)
    return np.array(hazards)


def mai_by_hand(episodes, as_of, limit, window, cohort_of=lambda episode: episode.start // 3):
    """p*, each percentile's indicator, ELBE and LGD in-default."""
    pooled = np.nan_to_num(_hazards(episodes, as_of, limit))

    def elbe(members):
        hazards = _hazards(members, as_of, limit)
        survival = np.cumprod(np.maximum(1 - np.where(np.isnan(hazards), pooled, hazards), 0))
        return np.minimum(survival[-1] / np.where(survival > 1e-9, survival, np.nan), 1)

    def cohorts(members):
        return np.array([elbe([e for e in members if cohort_of(e) == c]) for c in set(map(cohort_of, members))])

    estimation = cohorts(episodes)
    downturn = np.nanmedian(cohorts([e for e in episodes if window[0] <= e.start <= window[1]]), axis=0)
    indicators = {}
    for p in range(50, 101, 2):
        gap = (np.nanpercentile(estimation, p, axis=0) - downturn).round(12)
        indicators[p] = np.sqrt(np.mean(gap**2)) + (np.sqrt(np.mean(gap[gap < 0] ** 2)) if any(gap < 0) else 0)
    best = min(indicators, key=lambda p: round(indicators[p], 10))
    add_on = np.maximum.accumulate(np.nanpercentile(estimation, best, axis=0) - np.nanmedian(estimation, axis=0))
    return best, indicators, elbe(episodes), np.minimum(elbe(episodes) + add_on, 1)


def with_later_recoveries(episodes, as_of, limit):
    """Each write-off gains, for the months not yet seen, what others' shortfalls brought that long after closure."""
    episodes = deepcopy(episodes)
    shortfalls = [
        (e, 1 - sum(amount for t, amount in e.flows.items() if t <= e.age) / e.ead)
        for e in episodes
        if e.outcome == "liquidated"
    ]
    shortfalls = [(e, share) for e, share in shortfalls if share > 0]
    for since in range(1, limit + 1):
        seen = [(e, share) for e, share in shortfalls if e.end + since <= as_of]
        if not seen:
            break
        rate = sum(e.flows.get(e.age + since, 0) / e.ead for e, _ in seen) / sum(share for _, share in seen)
        for e, share in shortfalls:
            if e.end + since > as_of and e.age + since <= limit:
                e.flows[e.age + since] += e.ead * share * rate
    return episodes


def elbe_by_hand(episodes, m, limit):
    """Closed episodes weighed by one over the Kaplan-Meier chance of staying uncensored until they closed."""

    def uncensored_before(age):
        chance = 1.0
        for t in range(age):
            leaving = sum(e.outcome == "open" and e.age == t for e in episodes)
            chance *= 1 - leaving / (leaving + sum(e.age > t for e in episodes))
        return chance

    closed = [e for e in episodes if e.outcome != "open"]
    chances = {age: uncensored_before(age) for age in {e.age for e in closed}}
    weights = np.array([1 / chances[e.age] / len(episodes) for e in closed])
    tail = 1 - weights.sum()
    recovery = 1 - np.mean([max(e.lgd, 0) for e in closed if e.outcome == "liquidated"])
    tail_lgd = 1 - np.interp(m, [max(chances), limit], [recovery, 0])
    counted = [
        (w, max(e.residual(m), 0))
        for w, e in zip(weights, closed, strict=True)
        if m < max(e.age, 1) and e.balances[m] >= 0.05 * e.ead
    ]
    if not counted:
        return tail_lgd
    return (sum(w * lgd for w, lgd in counted) + tail * tail_lgd) / (sum(w for w, _ in counted) + tail)


def completed_lgd_by_hand(episodes, limit):
    """Each episode's floored loss, open ones completed with the ELBE at their age."""
    curve = {age: elbe_by_hand(episodes, age, limit) for age in {e.age for e in episodes if e.outcome == "open"}}

    def loss(e):
        if e.outcome != "open":
            return e.lgd
        expected = e.balances[e.age] * (1 - curve[e.age]) / (1 + e.rate) ** (e.age / 12)
        return 1 - (e.value(-1, e.age) + expected) / e.ead

    return np.maximum([loss(e) for e in episodes], 0)
