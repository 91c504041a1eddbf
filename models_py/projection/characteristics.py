"""What a loan is known by, as levels: categories, ratings, and bands of a number. Each is a factor of the fits."""

from collections.abc import Collection, Container, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from models_py.arrays import Floats, Integers
from models_py.projection.assumptions import CURRENT
from models_py.projection.regression import Factor
from models_py.projection.scores import Term
from models_py.projection.terms import column, driver_names, numbers_of, texts_of

# Both move with the calendar, so their levels are worked out for each month ahead.
AGE, MONTHS_LEFT = "age", "months_left"
_EDGES = {
    AGE: (1, 2, 3, 4, 6, 9, 12, 18, 24, 36, 48, 60, 84, 120),
    MONTHS_LEFT: (3, 6, 12),
    "utilisation": (0.02, 0.15, 0.35, 0.55, 0.75, 0.9, 1.0),
}
_QUANTILES = (0.03, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.97, 0.995)
_MOST_NUMBERED_LEVELS = 30


@dataclass(frozen=True)
class Characteristic:
    """`source` is its column, or the map that has it under `key`. A number has the upper `edges` of its bands.

    `migrates` says that a loan's level changes from month to month.
    """

    name: str
    source: str
    key: str | None = None
    levels: tuple[str, ...] = ()
    edges: tuple[float, ...] = ()
    is_ordered: bool = True
    migrates: bool = False

    @property
    def term(self) -> Term:
        return Term(self.name)

    @property
    def size(self) -> int:
        """Its known levels. One more stands for the unknown."""
        return len(self.levels) or len(self.edges) + 1

    @property
    def labels(self) -> list[str]:
        def shown(edge: float) -> str:
            return f"{edge // 12:.0f}-{edge % 12 + 1:02.0f}" if self.source == "origination_number" else f"{edge:.4g}"

        bands = [f"up to {shown(edge)}" for edge in self.edges] + [f"over {shown(edge)}" for edge in self.edges[-1:]]
        return [*(self.levels or bands or ["any"]), "unknown"]

    def factor(self) -> Factor:
        return (Factor.ordered if self.is_ordered else Factor.unordered)(self.size, always_kept=self.name == "rating")

    def codes(self, loans: pd.DataFrame, prefix: str = "") -> Integers:
        """With a `prefix`, from the column that has the value at another time."""
        values = loans[prefix + self.source]
        if self.levels:
            texts = texts_of(values, self.key) if self.key else values.astype("category")
            places = pd.Index(self.levels).get_indexer(texts.cat.categories)
            return np.append(np.where(places < 0, self.size, places), self.size)[texts.cat.codes]
        if self.key or not pd.api.types.is_numeric_dtype(values):
            return self.bands(numbers_of(texts_of(values, self.key) if self.key else values.astype("category")))
        return self.bands(values.to_numpy(float, na_value=np.nan))

    def bands(self, numbers: Floats) -> Integers:
        return np.where(np.isnan(numbers), self.size, np.searchsorted(self.edges, numbers))

    @classmethod
    def of_texts(cls, name: str, source: str, key: str | None, texts: pd.Series, migrates: bool) -> "Characteristic":
        """Numbers are in their own order, as levels if they are few and else as bands. Other texts have no order."""
        numbers, counts = numbers_of(texts), texts.value_counts().sort_index()
        if np.isfinite(numbers).sum() <= 0.9 * texts.count():
            levels = tuple(sorted(counts[counts > 0].nlargest(CURRENT.max_levels).index))
            return cls(name, source, key, levels, is_ordered=False, migrates=migrates)
        distinct = np.unique(numbers[np.isfinite(numbers)])
        edges = distinct[:-1] if len(distinct) <= _MOST_NUMBERED_LEVELS else _quantile_edges(numbers)
        return cls(name, source, key, edges=tuple(map(float, edges)), migrates=migrates)


def _quantile_edges(numbers: Floats) -> tuple[float, ...]:
    return tuple(map(float, np.unique(np.nanquantile(numbers, _QUANTILES)))) if np.isfinite(numbers).any() else ()


def learn_categories(rows: pd.DataFrame, names: Collection[str]) -> list[Characteristic]:
    """The named columns of `loans`."""
    return [
        Characteristic.of_texts(f"driver {name}", "drivers", name, texts_of(rows["drivers"], name), False)
        for name in names
    ]


def learn_characteristics(
    periods: pd.DataFrame, ratings: Sequence[str], excluded: Collection[str], origin: int
) -> Iterator[Characteristic]:
    """All that only a panel shows, or that only the transitions read."""
    for name, edges in _EDGES.items():
        if name not in excluded:
            yield Characteristic(name.replace("_", " "), name, edges=edges, migrates=name == "utilisation")
    if "size" not in excluded:
        yield Characteristic("size", "size", edges=_quantile_edges(column(periods, "size")))
    if "vintage" not in excluded:
        quarters = range(origin - 3 * CURRENT.vintage_quarters, origin, 3)
        made = column(periods, "origination_number")
        oldest, newest = np.nanmin(made, initial=origin), np.nanmax(made, initial=0)
        yield Characteristic("vintage", "origination_number", edges=tuple(q for q in quarters if oldest <= q < newest))
    if "rating" not in excluded and periods["rating"].notna().any():
        migrates = bool(periods["stated_rating"].notna().any())
        if ratings:
            yield Characteristic("rating", "rating", levels=tuple(ratings), migrates=migrates)
        else:
            yield Characteristic.of_texts("rating", "rating", None, periods["rating"].astype("category"), migrates)
    for name in sorted(driver_names(periods["monthly_drivers"]) - {"rating", *excluded}):
        if (texts := texts_of(periods["monthly_drivers"], name)).count():
            yield Characteristic.of_texts(f"monthly {name}", "monthly_drivers", name, texts, True)


def fixed_codes(
    loans: pd.DataFrame, characteristics: Sequence[Characteristic], wanted: Container[Term]
) -> dict[Term, Floats]:
    """The codes of the wanted ones that stay as they are."""
    return {
        own.term: own.codes(loans)
        for own in characteristics
        if own.term in wanted and not own.migrates and own.source not in (AGE, MONTHS_LEFT)
    }
