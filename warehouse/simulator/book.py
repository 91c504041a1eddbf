"""The simulated loans, as they stand at origination."""

import numpy as np
import pandas as pd

from warehouse.simulator.economy import Economy

ENTITIES = ("centre", "north", "south")
SEGMENTS = ("mortgage", "consumer", "business")
REGIONS = ("capital", "coast", "inland", "islands")
CHANNELS = ("branch", "broker", "online")

# By segment, in the order above.
_SHARE = (0.45, 0.35, 0.2)
_TYPICAL_AMOUNT = np.array([140_000, 12_000, 60_000])
_TERM_MONTHS = np.array([240, 60, 96])
_MONTHLY_EXITS = 0.009
_MARGIN = np.array([0.015, 0.07, 0.04])


def originate(rng: np.random.Generator, count: int, months: int, growth: float, economy: Economy) -> pd.DataFrame:
    """`count` loans, with lending that grows by `growth` a year. Categories are positions in the tuples."""
    volume = (1 + growth) ** (np.arange(months) / 12)
    start = rng.choice(months, count, p=volume / volume.sum())
    segment = rng.choice(len(SEGMENTS), count, p=_SHARE)
    score = np.clip(rng.normal(690, 55, count), 450, 850).round()
    is_secured = (segment == 0) | ((segment == 2) & (rng.random(count) < 0.5))
    return pd.DataFrame(
        {
            "start": start,
            "origination": start,
            "segment": segment,
            "entity": rng.choice(len(ENTITIES), count, p=(0.45, 0.3, 0.25)),
            "region": rng.choice(len(REGIONS), count, p=(0.3, 0.3, 0.3, 0.1)),
            "channel": rng.choice(len(CHANNELS), count),
            "credit_score": score,
            "ltv": np.where(is_secured, np.clip(rng.normal(0.78, 0.16, count), 0.25, 1.2).round(2), np.nan),
            "dti": np.clip(rng.normal(0.34, 0.09, count), 0.05, 0.7).round(2),
            "has_guarantor": rng.random(count) < 0.2,
            "term": _TERM_MONTHS[segment],
            "rate": (economy.reference_rate[start] + _MARGIN[segment] + (850 - score) * 5e-5).round(4),
            "amount": (_TYPICAL_AMOUNT[segment] * rng.lognormal(-0.1, 0.45, count)).round(-2) + 500,
        }
    ).assign(balance=lambda loans: loans["amount"], starts_in_default=False)


def season(rng: np.random.Generator, loans: pd.DataFrame, months: int) -> pd.DataFrame:
    """Turn some loans into ones made before the files open, in the numbers and ages that steady lending leaves."""
    age = rng.integers(1, loans["term"])
    # Against each loan made within the files stand term / months made before, of which these have not left.
    odds = loans["term"] / months * np.exp(-_MONTHLY_EXITS * age)
    average_odds = odds.groupby(loans["segment"]).transform("mean")
    is_old = rng.random(len(loans)) < odds / (1 + average_odds)
    growth = 1 + loans["rate"] / 12
    unpaid = (growth ** loans["term"] - growth**age) / (growth ** loans["term"] - 1)
    return loans.assign(
        start=loans["start"].mask(is_old, 0),
        origination=loans["origination"].mask(is_old, -age),
        balance=loans["balance"].mask(is_old, (loans["amount"] * unpaid).round(2)),
    )
