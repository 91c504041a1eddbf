"""What a loan will owe, and for how long it will live."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from models_py.arrays import Floats
from models_py.projection.assumptions import CURRENT, Assumptions
from models_py.projection.terms import column, logarithm


@dataclass(frozen=True)
class Schedule:
    """What each loan will owe, as a share of today's balance."""

    log_growth: Floats
    months_left: Floats
    log_kept: Floats

    @classmethod
    def of(cls, loans: pd.DataFrame, step: int) -> "Schedule":
        monthly = np.nan_to_num(column(loans, "interest_rate")) / 12
        # An annuity at no interest is the limit of this one. A line of credit has no instalments.
        growth = np.log1p(np.where(np.abs(monthly) < 1e-9, 1e-9, monthly))
        left = np.where(loans["credit_limit"].isna(), column(loans, "months_left"), np.nan)
        return cls(growth, left, logarithm(column(loans, "kept")) / step)

    def share(self, months: Floats | float) -> Floats:
        rest = np.maximum(self.months_left - months, 0)
        annuity = np.expm1(-self.log_growth * rest) / np.expm1(-self.log_growth * self.months_left)
        return np.where(np.isnan(annuity), np.exp(self.log_kept * months), annuity)


def life_of(loans: pd.DataFrame, assumptions: Assumptions = CURRENT) -> Floats:
    """The months for which each loan is projected."""
    months_left = np.nan_to_num(column(loans, "months_left"), nan=assumptions.life_without_date)
    return np.minimum(months_left, assumptions.longest_life)
