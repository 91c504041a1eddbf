"""Simulated registers on which estimates are hard, with their futures, made apart from the product's simulator."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pandas as pd

from tests.support.panels import month
from tests.support.workspaces import write_frames

RATE = 0.05


@dataclass(frozen=True)
class Segment:
    """A default cures, or is liquidated for a share of its EAD. A crisis changes both, and multiplies defaults."""

    defaults: int
    cures: float
    recovery: float
    workout_months: float = 20
    crisis: tuple[float, float, float] | None = None
    # The share of what was lost that is collected in each of the five years after a write-off.
    collected: float = 0


@dataclass(frozen=True)
class Book:
    segments: dict
    years: int = 12
    crisis_months: range = range(0)
    growth: float = 0


SECURED, UNSECURED = Segment(3000, 0.5, 0.7), Segment(3000, 0.15, 0.25)
BOOKS = {
    "recent crisis": Book({"a": Segment(3000, 0.5, 0.45, crisis=(0.3, 0.18, 1.5))}, 10, range(96, 120)),
    # The crisis trebles the defaults of the segment that loses least, so the whole book's LGD falls in it.
    "old crisis": Book(
        {"secured": replace(SECURED, crisis=(0.42, 0.64, 3)), "unsecured": replace(UNSECURED, crisis=(0.11, 0.2, 1.2))},
        15,
        range(48, 72),
    ),
    "thin segment": Book({"secured": SECURED, "unsecured": Segment(40, 0.08, 0.15)}, 8),
    "long workouts": Book({"a": Segment(3000, 0.35, 0.55, workout_months=80)}, 5),
    "after write-off": Book({"a": Segment(3000, 0.15, 0.1, workout_months=8, collected=0.055)}, 10),
    "no crisis": Book({"secured": replace(SECURED, defaults=1500), "unsecured": replace(UNSECURED, defaults=1500)}),
    "growing": Book(
        {"secured": replace(SECURED, defaults=1500), "unsecured": replace(UNSECURED, defaults=1500)}, growth=0.3
    ),
}


def _futures(rng, name, segment, book):
    months = np.arange(12 * book.years)
    cures, recovery, surge = segment.crisis or (segment.cures, segment.recovery, 1)
    volume = (1 + book.growth) ** (months / 12) * np.where(np.isin(months, book.crisis_months), surge, 1)
    start = rng.choice(months, segment.defaults, p=volume / volume.sum())
    in_crisis = np.isin(start, book.crisis_months)
    is_cured = rng.random(len(start)) < np.where(in_crisis, cures, segment.cures)
    mean = np.where(in_crisis, recovery, segment.recovery)
    slow = rng.gamma(5, segment.workout_months / 5, len(start))
    return pd.DataFrame(
        {
            "loan_id": [f"{name}{n}" for n in range(len(start))],
            "segment": name,
            "start": start,
            "in_crisis": in_crisis,
            "ead": rng.lognormal(10, 0.5, len(start)).round(2),
            "is_cured": is_cured,
            "months": np.minimum(np.where(is_cured, 3 + rng.gamma(1.5, 3, len(start)), 1 + slow), 119).astype(int),
            "share": np.where(is_cured, 1, rng.beta(6 * mean, 6 * (1 - mean))),
            "collected": segment.collected * rng.uniform(0, 2, len(start)),
        }
    )


@cache
def simulate(name, seed):
    """The files as they stand at the end of the history, and each default's future."""
    book, rng = BOOKS[name], np.random.default_rng([seed, len(name)])
    loans = pd.concat([_futures(rng, *item, book) for item in book.segments.items()], ignore_index=True)
    lost, last = loans[~loans["is_cured"]], 12 * book.years - 1
    paid = pd.concat(
        lost.assign(
            age=lost["months"] + 12 * year, share=(1 - lost["share"]) * lost["collected"] if year else lost["share"]
        )
        for year in range(6)
    ).query("share > 0")
    recovered = (paid["share"] * (1 + RATE) ** (-paid["age"] / 12)).groupby(level=0).sum()
    value = recovered.reindex(loans.index).where(~loans["is_cured"], (1 + RATE) ** (-loans["months"] / 12)).fillna(0)
    loans = loans.assign(
        lgd=1 - value, value=value, is_open=loans["start"] + loans["months"] > last, age=last - loans["start"]
    )

    seen = paid[paid["start"] + paid["age"] <= last]
    ended = loans[~loans["is_open"]]
    frames = {
        "loans": loans[["loan_id", "segment"]],
        "defaults": loans[["loan_id", "ead"]].assign(
            default_date=loans["start"].map(month),
            end_date=(ended["start"] + ended["months"]).map(month),
            outcome=ended["is_cured"].map({True: "cured", False: "liquidated"}),
        ),
        "cash_flows": seen[["loan_id"]].assign(
            date=(seen["start"] + seen["age"]).map(month).to_numpy(),
            kind="recovery",
            amount=(seen["share"] * seen["ead"]).to_numpy(),
        ),
    }
    return frames, loans


def residual_lgd(loans, age):
    """Nothing is paid before a workout ends, so the claim at any age is the EAD."""
    return (1 - loans["value"] * (1 + RATE) ** (age / 12)).clip(lower=0)


def portfolios(root, name, seeds):
    book = BOOKS[name]
    settings = {"discount": RATE}
    if name == "recent crisis":
        settings["downturn_window"] = [f"{month(n):%Y-%m}" for n in (book.crisis_months[0], book.crisis_months[-1])]
    return {
        f"{name} {seed}": write_frames(root / f"{name} {seed}", simulate(name, seed)[0], settings=settings)
        for seed in seeds
    }
