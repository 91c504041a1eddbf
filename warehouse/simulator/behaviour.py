"""How simulated borrowers and workouts behave: the truth that estimators try to recover."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from warehouse.simulator.economy import Economy, Floats

Columns = dict[str, NDArray[Any]]

CURED, REPAID, LIQUIDATED, OPEN = 0, 1, 2, 3
OUTCOMES = ("cured", "repaid", "liquidated", "open")
LONGEST_WORKOUT = 84


def _logistic(odds: Floats) -> Floats:
    return 1 / (1 + np.exp(-odds))


def arrears_odds(loans: Columns) -> Floats:
    """The log odds that a current loan misses a payment in a normal month."""
    odds: Floats = (
        np.array([-5.3, -4.6, -4.8])[loans["segment"]]
        - 0.009 * (loans["credit_score"] - 690)
        + 2.0 * (loans["dti"] - 0.34)
        + 0.2 * (loans["channel"] == 1)
    )
    return odds


def arrears_chance(odds: Floats, slack: float, is_recently_cured: NDArray[np.bool_]) -> Floats:
    return _logistic(odds + 0.13 * slack + 1.5 * is_recently_cured)


@dataclass(frozen=True)
class Fates:
    """How workouts will end. `recovery_rate` is the share of the balance that a liquidation brings."""

    outcome: NDArray[np.int64]
    months: NDArray[np.int64]
    recovery_rate: Floats


def draw_fates(rng: np.random.Generator, loans: Columns, balance: Floats, economy: Economy, month: int) -> Fates:
    count, slack = len(balance), economy.slack(month)
    is_secured = ~np.isnan(loans["ltv"])
    price_change = economy.house_prices[month] / economy.house_prices[np.maximum(loans["origination"], 0)]
    current_ltv = np.where(is_secured, balance / loans["amount"] * loans["ltv"] / price_change, 0)

    # Equity matters only once it is nearly gone, and a guarantor only without collateral.
    cure_odds = (
        np.where(is_secured, 0.9, -0.7)
        + 0.010 * (loans["credit_score"] - 690)
        - 5.0 * np.maximum(current_ltv - 0.7, 0)
        + 1.0 * (loans["has_guarantor"] & ~is_secured)
        - 0.09 * slack
    )
    is_good = rng.random(count) < _logistic(cure_odds)
    outcome = np.where(is_good, np.where(rng.random(count) < 0.85, CURED, REPAID), LIQUIDATED)

    sale_share = np.array([0.62, 0.52, 0.45, 0.45])[loans["region"]] * rng.lognormal(0, 0.15, count)
    secured_rate = np.minimum(sale_share / np.maximum(current_ltv, 0.05), 1.05)
    unsecured_mean = _logistic(-1.5 + 1.4 * loans["has_guarantor"] - 0.05 * slack)
    unsecured_rate = rng.beta(6 * unsecured_mean, 6 * (1 - unsecured_mean))
    skill = np.array([1.0, 1.06, 0.9])[loans["entity"]]

    slow = 4 + rng.gamma(4, np.where(is_secured, 8.0, 5.5))
    months = np.where(outcome == LIQUIDATED, slow, 1 + rng.gamma(1.2, 4.0, count))
    return Fates(
        outcome,
        np.minimum(months, LONGEST_WORKOUT).astype(np.int64),
        skill * np.where(is_secured, secured_rate, unsecured_rate),
    )
