"""The terms of a loan's transitions in the months ahead: as they look today, or as they looked at its origination."""

import numpy as np
import pandas as pd

from models_py.arrays import Booleans, Floats, Integers
from models_py.projection.characteristics import AGE, MONTHS_LEFT, fixed_codes
from models_py.projection.economy import Economy
from models_py.projection.exposure import Schedule
from models_py.projection.model import Model
from models_py.projection.scores import ALL_SEASONS, SEASON, Term
from models_py.projection.terms import (
    age_terms,
    column,
    cure_terms,
    fixed_terms,
    logarithm,
    ltv_terms,
    rate_terms,
    size_terms,
)
from models_py.projection.transitions import depreciation_by, unpriced_log_ltv


class Outlook:
    """From each loan's state today, on every path of the economy. `chain` has the fixed terms taken in already."""

    def __init__(self, loans: pd.DataFrame, model: Model, economy: Economy) -> None:
        self.loans, self.model, self.economy = loans, model, economy
        self.paths, self.buckets = economy.paths, loans["bucket"].to_numpy(int)
        assumed, wanted = economy.assumptions, model.chain.terms
        self.ltv, self.schedule = unpriced_log_ltv(loans, economy), Schedule.of(loans, model.step)
        self.age, self.months_left = economy.origin - column(loans, "origination_number"), column(loans, "months_left")
        self.since_default = economy.origin - column(loans, "last_default_number")
        self.chain = model.chain.given(
            fixed_terms(loans, model.drivers, self.ltv, wanted, assumed)
            | rate_terms(column(loans, "interest_rate"), assumed)
            | size_terms(column(loans, "size"))
            | fixed_codes(loans, model.characteristics, wanted)
        )
        self.moving = self.chain.terms
        self.characteristics = [own for own in model.characteristics if own.term in self.moving]
        self.levels = {own: own.codes(loans) for own in self.characteristics if own.migrates}

    def features(
        self, opening: Floats, month: Integers | int, is_repeated: Booleans | bool = True
    ) -> dict[Term, Floats]:
        """For the period that each loan opens `opening` months ahead, in the economy of `month` months ahead.

        A period that `is_repeated`, to stand for several, has no season.
        """
        economy, assumed = self.economy, self.economy.assumptions
        features = self._macro_terms(month + self.model.step)
        if any(term.name.startswith("LTV") for term in self.moving):
            wear = depreciation_by(economy.origin + opening, self.loans, self.model.depreciation)
            ltv = self.ltv + wear + logarithm(self.schedule.share(opening)) - self._price(month)
            features |= ltv_terms(ltv, "LTV", economy.collateral_index, self.moving, assumptions=assumed)
        if not self.model.at_default:
            features |= age_terms(self.age + opening, assumed)
        if SEASON in self.moving:
            of_year = (column(self.loans, "month_number") + opening).astype(int) % 12
            features[SEASON] = np.where(is_repeated, ALL_SEASONS, of_year)
        clocks = {AGE: self.age + opening, MONTHS_LEFT: self.months_left - opening}
        for own in self.characteristics:
            months = np.asarray(opening).astype(int)
            features[own.term] = (
                self.levels[own] + (own.size + 1) * months if own.migrates else own.bands(clocks[own.source])
            )
        return features | cure_terms(self.since_default + opening, assumed)

    def _macro_terms(self, month: Integers | int) -> dict[Term, Floats]:
        return self.economy.arrears_terms(self.economy.origin + month)

    def _price(self, month: Integers | int) -> Floats:
        return self.economy.price(self.economy.origin + month)


class OutlookAtOrigination(Outlook):
    """The same span as it was expected when the loan was made: up to date now, with its first rating and drivers having
    migrated as usual, and with the economy of that time fading towards normal.
    """

    def __init__(self, loans: pd.DataFrame, model: Model, economy: Economy) -> None:
        made = column(loans, "origination_number")
        self.born = np.where(
            np.isnan(made), column(loans, "first_seen_number"), np.minimum(made, economy.origin)
        ).astype(int)
        first_value = loans["first_collateral_value"]
        as_made = loans.assign(
            bucket=0,
            last_default_number=np.nan,
            collateral_value=first_value.fillna(loans["collateral_value"]),
            valued_number=np.where(first_value.isna(), loans["valued_number"], self.born),
        )
        super().__init__(as_made, model, economy)
        self.paths, index = 1, economy.collateral_index
        self.drift = economy.series[index].norms.drift if index else 0.0
        self.price_then = economy.past_price(self.born)
        self.terms_then = {
            term: values[0] for term, values in economy.arrears_terms(self.born).items() if term in self.moving
        }
        for own in self.levels:
            is_listed = loans["listed_rating"].notna() & (own.source == "rating")
            seen = np.where(is_listed, self.born, column(loans, "first_seen_number"))
            self.levels[own] = own.codes(loans, "first_") + (own.size + 1) * (economy.origin - seen).astype(int)

    def _macro_terms(self, month: Integers | int) -> dict[Term, Floats]:
        fading = 0.5 ** ((self.economy.origin + month - self.born) / self.economy.assumptions.rate_half_life)
        return {term: values * fading for term, values in self.terms_then.items()}

    def _price(self, month: Integers | int) -> Floats:
        return self.price_then + self.drift * (self.economy.origin + month - self.born)
