"""What the models know of a loan."""

from collections.abc import Collection, Container
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from models_py.arrays import Floats
from models_py.projection.assumptions import CURRENT, Assumptions
from models_py.projection.scores import Term

# These name a loan or foretell its fate, or enter in another form.
_NOT_DRIVERS = ("obligor_id", "previous_loan_id", "next_loan_id", "maturity_date", "collateral_value")


def _texts(drivers: pd.Series, name: str) -> pd.Series:
    """Several times as fast as Arrow's own lookup."""
    maps = pa.concat_arrays(pa.chunked_array(pa.array(drivers)).chunks)
    entries = np.flatnonzero(pc.equal(maps.keys, name))
    places = np.full(len(maps), -1)
    places[np.searchsorted(maps.offsets, entries, side="right") - 1] = entries
    return pd.Series(pc.dictionary_encode(maps.items.take(pa.array(places, mask=places < 0))).to_pandas())


def _numbers(texts: pd.Series) -> Floats:
    values = np.append(pd.to_numeric(pd.Series(texts.cat.categories), errors="coerce").to_numpy(float), np.nan)
    numbers: Floats = np.where(np.isfinite(values), values, np.nan)[texts.cat.codes]
    return numbers


@dataclass(frozen=True)
class Driver:
    """A column of `loans`: a number held within `bounds` (low, usual, high), or the commonest of its `levels`."""

    name: str
    bounds: tuple[float, ...] = ()
    levels: tuple[str, ...] = ()

    @classmethod
    def learn(cls, drivers: pd.Series, name: str) -> "Driver":
        texts = _texts(drivers, name)
        numbers = _numbers(texts)
        if np.isfinite(numbers).sum() > 0.9 * texts.count():
            return cls(name, bounds=tuple(np.nanquantile(numbers, [0.005, 0.5, 0.995])))
        shares = texts.value_counts().sort_index().nlargest(CURRENT.max_levels) / len(texts)
        common = shares[shares >= CURRENT.min_level_share]
        # Where the levels cover all loans, the commonest is the intercept's.
        return cls(name, levels=tuple(common.index[int(common.sum() > 1 - CURRENT.min_level_share) :]))

    def is_given(self, drivers: pd.Series) -> bool:
        """Whether any loan has a value of its kind."""
        texts = _texts(drivers, self.name)
        return bool(np.isfinite(_numbers(texts)).any() if self.bounds else texts.count())

    @property
    def terms(self) -> list[Term]:
        endings = ("", " unknown") if self.bounds else [f" = {level}" for level in self.levels]
        return [Term(f"driver {self.name}{ending}") for ending in endings]

    def features(self, drivers: pd.Series, assumptions: Assumptions = CURRENT) -> dict[Term, Floats]:
        texts = _texts(drivers, self.name)
        columns: list[Floats] = [(texts == level).to_numpy(float) for level in self.levels]
        if self.bounds:
            numbers, (low, usual, high) = _numbers(texts), self.bounds
            held = np.where(np.isnan(numbers), usual, np.clip(numbers, low, high))
            is_skewed = low > 0 and high > assumptions.skew_ratio * usual
            columns = [np.log(held / usual) if is_skewed else held - usual, np.isnan(numbers).astype(float)]
        return dict(zip(self.terms, columns, strict=True))


def learn_drivers(drivers: pd.Series, excluded: Collection[str]) -> list[Driver]:
    """`drivers` holds a map from names to text for each row."""
    maps = pa.chunked_array(pa.array(drivers))
    names = {name for chunk in maps.chunks for name in pc.unique(chunk.keys).to_pylist()}
    return [Driver.learn(drivers, name) for name in sorted(names - {*_NOT_DRIVERS, *excluded})]


def fixed_terms(
    loans: pd.DataFrame,
    drivers: list[Driver],
    log_ltv: Floats,
    wanted: Container[Term] | None = None,
    assumptions: Assumptions = CURRENT,
) -> dict[Term, Floats]:
    """What does not change as the loan ages. Reading a driver is slow, so only those that are `wanted` are read."""
    features = {Term("has collateral"): np.isfinite(log_ltv).astype(float)}
    for driver in drivers:
        if wanted is None or any(term in wanted for term in driver.terms):
            features |= driver.features(loans["drivers"], assumptions)
    return features


def age_terms(age: Floats, assumptions: Assumptions = CURRENT) -> dict[Term, Floats]:
    """A loan of unknown age counts as seasoned."""
    known = np.nan_to_num(age, nan=assumptions.age_knots[-1])
    return {
        Term(f"age {low} to {high}"): np.clip(known, low, high) - high for low, high in pairwise(assumptions.age_knots)
    }


def rate_terms(rates: Floats, assumptions: Assumptions = CURRENT) -> dict[Term, Floats]:
    """The rate prices in what the lender knew, and sets the instalment. It stays at today's."""
    return {Term("interest rate"): np.clip(np.nan_to_num(rates), 0, assumptions.highest_rate)}


def cure_terms(months_since_default: Floats, assumptions: Assumptions = CURRENT) -> dict[Term, Floats]:
    return {
        Term("has defaulted", True): np.isfinite(months_since_default).astype(float),
        Term("cured lately", True): (months_since_default < assumptions.cured_lately_months).astype(float),
    }


def ltv_terms(
    log_ltv: Floats,
    label: str,
    series: str | None,
    wanted: Container[Term] | None = None,
    is_doubted: bool = False,
    assumptions: Assumptions = CURRENT,
) -> dict[Term, Floats]:
    """Three rising shapes of log LTV, from which a fit builds its curve. All are zero without collateral."""
    lowest, pivot, full, highest = assumptions.ltv_knots
    shapes = {"": (lowest, highest), f" over {pivot:.0%}": (pivot, highest), f" up to {full:.0%}": (lowest, full)}
    bounds = {
        Term(label + ending, True, series, is_doubted=is_doubted): np.log(np.divide(span, pivot))
        for ending, span in shapes.items()
    }
    bounds = {term: span for term, span in bounds.items() if wanted is None or term in wanted}
    if not bounds:
        return {}
    centred = np.where(np.isfinite(log_ltv), log_ltv - np.log(pivot), 0)
    return {term: np.clip(centred, *span) for term, span in bounds.items()}


def column(frame: pd.DataFrame, name: str) -> Floats:
    return frame[name].to_numpy(float, na_value=np.nan)


def logarithm(values: Floats) -> Floats:
    """NaN stays NaN, and nothing is too small."""
    return np.log(np.maximum(values, 1e-9))
