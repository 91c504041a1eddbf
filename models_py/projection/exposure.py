"""What a loan will owe, by its schedule or by what is drawn before a default, and for how long it will live."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from models_py.arrays import Floats
from models_py.projection.assumptions import CURRENT, Assumptions
from models_py.projection.terms import column, logarithm


@dataclass(frozen=True)
class Schedule:
    """What each loan will owe, as a share of today's balance.

    After `interest_only` months, level payments would repay it in `months_left` more, which is NaN if it pays no
    principal. What they leave at maturity is its balloon. `log_kept` is the monthly effect of partial prepayments.
    """

    log_growth: Floats
    months_left: Floats
    log_kept: Floats
    interest_only: Floats | float = 0.0

    @classmethod
    def of(cls, loans: pd.DataFrame, step: int) -> "Schedule":
        monthly = np.nan_to_num(column(loans, "schedule_rate")) / 12
        # Level principal is the limit of an annuity at no interest.
        growth = np.log1p(np.where(np.abs(monthly) < 1e-9, 1e-9, monthly))
        log_kept = logarithm(column(loans, "kept")) / step
        return cls(growth, column(loans, "months_to_repay"), log_kept, column(loans, "interest_only_months"))

    def share(self, months: Floats | float) -> Floats:
        """The last instalment stays owed: a loan that pays it has left the book."""
        rest = np.clip(
            self.months_left - (months - self.interest_only), np.minimum(self.months_left, 1), self.months_left
        )
        annuity = np.expm1(-self.log_growth * rest) / np.expm1(-self.log_growth * self.months_left)
        return np.where(np.isnan(annuity), 1, annuity) * np.exp(self.log_kept * months)


@dataclass(frozen=True)
class Drawing:
    """What a revolving loan draws before a default that comes in `months`, as a share of its limit.

    It is `conversion` times the undrawn share, plus the `departures` (months, utilisations) of loans as full as it is.
    """

    months: Floats
    conversion: Floats
    utilisations: Floats
    departures: Floats

    @classmethod
    def fit(cls, cells: pd.DataFrame) -> "Drawing":
        """`cells` has sums over the months before past defaults, by months_band and utilisation_band."""
        sums = cells.groupby(["months_band", "utilisation_band"]).sum(numeric_only=True)
        by_months, by_use = (sums.groupby(level=name).sum() for name in sums.index.names)
        conversion = (by_months["drawn"] / by_months["undrawn"]).where(
            by_months["undrawn"] > 0.02 * by_months["credit_limit"]
        )
        conversion = conversion.fillna(conversion.mean() if conversion.count() else 1.0)
        unexplained = (sums["drawn"] - sums["undrawn"].mul(conversion, level=0)) / sums["credit_limit"]
        credit = sums["defaults"] / (sums["defaults"] + CURRENT.drawing_prior_defaults)
        return cls(
            (by_months["limit_months"] / by_months["credit_limit"]).to_numpy(),
            conversion.to_numpy(),
            (by_use["balance"] / by_use["credit_limit"]).to_numpy(),
            (unexplained * credit).unstack(fill_value=0).to_numpy(),
        )

    def by_months(self, utilisation: Floats) -> Floats:
        """(months, loans)."""
        departures = [np.interp(utilisation, self.utilisations, row) for row in self.departures]
        return np.outer(self.conversion, np.maximum(1 - utilisation, 0)) + departures


@dataclass(frozen=True)
class AtDefault:
    """`growth` is a term loan's EAD over its balance when it stopped paying. No `drawing` means that none was seen."""

    growth: float = 1.0
    drawing: Drawing | None = None


class Exposure:
    """Each loan's exposure at a default in a month ahead."""

    def __init__(self, loans: pd.DataFrame, step: int, unpaid_months: int, at_default: AtDefault) -> None:
        self.schedule, self.unpaid_months = Schedule.of(loans, step), unpaid_months
        balance, revolves = column(loans, "balance"), loans["is_revolving"].to_numpy(bool)
        self.balance = balance * np.where(revolves, 1, at_default.growth)
        self.drawn, self.months = np.nan_to_num(column(loans, "expected_drawing"))[None], np.zeros(1)
        if at_default.drawing and revolves.any():
            limit = column(loans, "credit_limit")
            limit = np.where(np.isnan(limit), balance, limit)
            shares = at_default.drawing.by_months(balance / np.maximum(limit, 1e-9))
            self.drawn, self.months = (
                np.where(revolves, np.maximum(limit * shares, -balance), 0),
                at_default.drawing.months,
            )

    def owed(self, months: Floats | float) -> Floats:
        """The share of today's balance that is left when the loan stops paying."""
        return self.schedule.share(np.maximum(months - self.unpaid_months, 0))

    def at(self, months: Floats | float, owed: Floats) -> Floats:
        if len(self.months) == 1:
            return self.balance * owed + self.drawn[0]
        place = np.broadcast_to(np.interp(months, self.months, np.arange(len(self.months))), self.balance.shape)
        weights = np.maximum(1 - np.abs(place - np.arange(len(self.months))[:, None]), 0)
        return self.balance * owed + (weights * self.drawn).sum(axis=0)


def life_of(loans: pd.DataFrame, assumptions: Assumptions = CURRENT) -> Floats:
    """The months to each loan's maturity, and at least one. A loan without any is projected for a fixed span."""
    months_left = np.nan_to_num(column(loans, "months_left"), nan=assumptions.life_without_date)
    return np.clip(months_left, 1, assumptions.longest_life)
