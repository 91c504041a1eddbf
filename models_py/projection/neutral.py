"""The product's own score: a loan's chance of default within a year, as it stands, in an economy at its usual level."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from models_py.arrays import Floats, Integers
from models_py.outputs import Outputs
from models_py.projection.economy import Economy
from models_py.projection.frames import by_segment, in_chunks, rows_of
from models_py.projection.model import Model
from models_py.projection.outlook import Outlook
from models_py.projection.parameters import Fitted
from models_py.projection.scores import Term
from models_py.projection.terms import column


class NeutralOutlook(Outlook):
    """Collateral keeps the value of its own time and path."""

    def _macro_terms(self, month: Integers | int) -> dict[Term, Floats]:
        return dict.fromkeys(super()._macro_terms(0), np.zeros(1))

    def score(self, mass: list[Floats], months_ahead: int = 0) -> Floats:
        """For loans that have these chances of being in each state, so many months from now."""
        chain = self.chain.given(self.features(np.array(float(months_ahead)), months_ahead))
        total: Floats = np.zeros(())
        for _ in range(12 // self.model.step):
            mass, defaults, _left = chain.advance(mass, {}, np.inf)
            total = total + defaults
        return total


def score_portfolios(parameters: pd.DataFrame, loans: pd.DataFrame, macro: pd.DataFrame) -> Outputs:
    """Each row of `loans` is a loan at its own `month_number`."""
    outputs = Outputs()
    for row in parameters.dropna(subset="parameters").to_dict("records"):
        fitted = Fitted.from_json(row["parameters"], macro, row["origin_number"])
        for segment, own in by_segment(rows_of(loans, "portfolio", row["portfolio"])):
            for month in own["month_number"].unique() if segment in fitted.models else ():
                scored = partial(_scored, fitted.models[segment], replace(fitted.base, origin=int(month)))
                for table in in_chunks(rows_of(own, "month_number", month), scored):
                    outputs.add("scores", table)
    return outputs


def _scored(model: Model, economy: Economy, loans: pd.DataFrame) -> pd.DataFrame:
    rates, months_left = column(loans, "interest_rate"), column(loans, "maturity_number") - economy.origin
    standing = loans.assign(
        interest_rate=np.nan_to_num(rates, nan=float(np.nanmean(rates)) if np.isfinite(rates).any() else 0),
        months_left=np.where(loans["is_revolving"], np.nan, months_left),
        months_to_repay=np.nan,
        schedule_rate=0.0,
        interest_only_months=0.0,
        kept=1.0,
    )
    outlook = NeutralOutlook(standing, model, economy)
    return loans[["portfolio", "loan_id", "month_number"]].assign(
        score=outlook.score(outlook.chain.start(outlook.buckets)).ravel()
    )
