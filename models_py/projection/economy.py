"""The economy month by month, behind an origin and along one or many paths after it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from models_py.arrays import Floats, Integers
from models_py.forecasting.conditional import fit_link
from models_py.projection.assumptions import CURRENT, Assumptions
from models_py.projection.scores import Term

Months = int | Integers


@dataclass(frozen=True)
class Norms:
    """What is usual for a series, by its history up to the month number `until`. A calibration keeps them.

    `large_move` is a recession's size. A calm history's small moves would otherwise give slopes that explode in one.
    """

    mean: float
    drift: float
    large_move: float
    until: int

    @classmethod
    def of(cls, kind: str, history: pd.Series) -> "Norms":
        mean, until, deviations = float(history.mean()), int(history.index[-1]), CURRENT.large_move_deviations
        if kind == "rate":
            return cls(mean, 0.0, max(CURRENT.large_rate_move * abs(mean), deviations * float(history.std())), until)
        large_move = max(CURRENT.large_yearly_move, deviations * float(history.diff(12).std()))
        return cls(mean, float(history.diff().mean()), large_move, until)


@dataclass(frozen=True)
class Series:
    """`history` is its state up to the origin, by month number. `direction` is 1 if up is worse, -1 or 0."""

    kind: str
    direction: int
    history: pd.Series
    norms: Norms
    assumptions: Assumptions = CURRENT

    @property
    def fitted_history(self) -> pd.Series:
        return self.history[self.history.index <= self.norms.until]

    def continued(self, last: Floats, months: int) -> Floats:
        """After a path, a rate returns to its mean, and an index grows as it used to."""
        steps = np.arange(1, months + 1)
        if self.kind != "rate":
            return last[:, None] + self.norms.drift * steps
        return self.norms.mean + (last[:, None] - self.norms.mean) * 0.5 ** (steps / self.assumptions.rate_half_life)

    def forecast(self, months: int) -> Floats:
        """The same from its last value, with the last half year's momentum dying away."""
        steps = np.arange(1, months + 1)
        momentum = self.history.diff().tail(self.assumptions.momentum_months).mean() - self.norms.drift
        carried = momentum * np.cumsum(self.assumptions.momentum_damping**steps)
        path: Floats = self.continued(self.history.to_numpy()[-1:], months)[0]
        if self.kind != "rate":
            return path + carried
        return np.clip(
            path + carried * 0.5 ** (steps / self.assumptions.rate_half_life), self.history.min(), self.history.max()
        )


@dataclass(frozen=True)
class Economy:
    """`states` are (paths, months), from the month number `first`. `moved` are the series that are not at the base."""

    series: Mapping[str, Series]
    collateral_index: str | None
    first: int
    origin: int
    states: Mapping[str, Floats]
    paths: int = 1
    moved: frozenset[str] = frozenset()
    assumptions: Assumptions = CURRENT

    @classmethod
    def base(
        cls,
        history: pd.DataFrame,
        collateral_index: str | None,
        origin: int,
        months: int,
        norms: Mapping[str, Norms] | None = None,
        assumptions: Assumptions = CURRENT,
    ) -> "Economy":
        """`history` has series, kind, direction, month_number and state. Nothing after the origin is read."""
        known, series, states = history[history["month_number"] <= origin], {}, {}
        first = int(known["month_number"].min()) if len(known) else origin
        for name, rows in known.groupby("series"):
            values = rows.set_index("month_number")["state"].sort_index()
            last = int(values.index[-1])
            if len(values) >= assumptions.min_history_months and origin - last <= assumptions.max_staleness_months:
                values = values.reindex(range(values.index[0], last + 1)).interpolate()
                kind, direction = rows["kind"].iloc[0], int(rows["direction"].fillna(0).iloc[0])
                usual = (norms or {}).get(str(name)) or Norms.of(kind, values)
                own = series[str(name)] = Series(kind, direction, values, usual, assumptions)
                past = values.reindex(range(first, last + 1))
                states[str(name)] = np.append(past, own.forecast(origin + months - last))[None]
        index = collateral_index if collateral_index in series else None
        return cls(series, index, first, origin, states, assumptions=assumptions)

    def under(self, changes: Mapping[str, Floats]) -> "Economy":
        """Paths from this base. `changes` are (paths, months), from each series' last known state.

        A series that they leave out moves with them as it has in the past.
        """
        now = self.origin - self.first + 1
        ahead = {name: states[:, now:] for name, states in self.states.items()}
        given = {
            name: self.series[name].history.iloc[-1] + path[:, : ahead[name].shape[1]]
            for name, path in changes.items()
            if name in self.series
        }
        paths = max(map(len, changes.values()), default=1)
        whole = {name: self._completed(name, path) for name, path in given.items()}
        for name in self.series.keys() - given.keys():
            if slopes := self._slopes_on(name, list(given)):
                implied = ahead[name] + sum(slope * (whole[cause] - ahead[cause]) for cause, slope in slopes.items())
                whole[name] = self._completed(name, implied[:, : max(given[cause].shape[1] for cause in slopes)])
        states = {name: np.repeat(values, paths, axis=0) for name, values in self.states.items()}
        for name, path in whole.items():
            states[name][:, now:] = path
        return replace(self, states=states, paths=paths, moved=frozenset(whole))

    def _completed(self, name: str, path: Floats) -> Floats:
        months = self.states[name].shape[1] - (self.origin - self.first + 1)
        return np.hstack([path, self.series[name].continued(path[:, -1], months - path.shape[1])])

    def _slopes_on(self, name: str, causes: list[str]) -> dict[str, float]:
        own = self.series[name]
        if not (own.direction and causes):
            return {}
        others = pd.DataFrame({cause: self.series[cause].fitted_history for cause in causes})
        directions, assumed = {cause: self.series[cause].direction for cause in causes}, self.assumptions
        link = fit_link(
            own.direction * own.fitted_history, others, directions, 12, assumed.link_level, assumed.link_min_years
        )
        return {cause: own.direction * term.slope for cause, term in link.items() if term.slope}

    def beside(self, others: Sequence["Economy"]) -> "Economy":
        """All their paths, one under another."""
        states = {name: np.vstack([economy.states[name] for economy in (self, *others)]) for name in self.states}
        return replace(self, states=states, paths=self.paths + sum(other.paths for other in others))

    def path(self, place: int) -> "Economy":
        """One of its paths alone."""
        return replace(self, states={name: values[[place]] for name, values in self.states.items()}, paths=1)

    def between(self, first: int, last: int) -> "Economy":
        """Only these months, for when paths are many."""
        first = max(first, self.first)
        states = {name: values[:, first - self.first : last - self.first + 1] for name, values in self.states.items()}
        return replace(self, first=first, states=states)

    @cached_property
    def stresses(self) -> dict[str, Floats]:
        """How much worse than usual each series is: a rate's level, or an index's growth over a year."""
        stresses = {}
        for name, own in self.series.items():
            states = self.states[name]
            usual = np.full(states.shape, own.norms.mean if own.kind == "rate" else np.nan)
            if own.kind != "rate":
                usual[:, 12:] = states[:, :-12] + 12 * own.norms.drift
            if own.direction:
                stresses[name] = own.direction * np.nan_to_num(states - usual)
        return stresses

    def _log_price(self, states: Floats) -> Floats:
        is_logarithm = self.series[str(self.collateral_index)].kind == "index"
        return states if is_logarithm else np.log(np.maximum(states, 1e-9))

    @cached_property
    def _tables(self) -> dict[tuple[str | None, int, int], Floats]:
        """Each stress, and under None the price, with their means over the windows asked for so far."""
        prices = np.zeros((1, 1))
        if index := self.collateral_index:
            prices = self._log_price(np.nan_to_num(self.states[index], nan=self.series[index].history.iloc[0]))
        return {(None, 0, 0): prices} | {(name, 0, 0): stress for name, stress in self.stresses.items()}

    def _mean(self, name: str | None, months: Months, start: float = 0, end: float = 0) -> Floats:
        """(paths, months): the mean from `start` to `end` months after each month."""
        key = (name, round(start), round(end))
        if key not in self._tables:
            sums = np.pad(self._tables[name, 0, 0], ((0, 0), (1, key[2])), "edge").cumsum(axis=1)
            width = key[2] - key[1] + 1
            self._tables[key] = (sums[:, width:] - sums[:, :-width])[:, key[1] :] / width
        return self._tables[key].take(np.atleast_1d(months - self.first), axis=1, mode="clip")

    def price(self, months: Months) -> Floats:
        """The logarithm of the collateral index."""
        return self._mean(None, months)

    def past_price(self, months: Integers) -> Floats:
        """The same from its history, which stands still before it starts and after it ends."""
        if not self.collateral_index:
            return np.zeros(len(months))
        history = self.series[self.collateral_index].history
        return self._log_price(np.take(history.to_numpy(), months - history.index[0], mode="clip"))

    def price_at_sale(self, months: Months, wait: float) -> Floats:
        """Sales are spread about their mean wait."""
        spread = self.assumptions.sale_spread
        return self._mean(None, months, wait * (1 - spread), wait * (1 + spread))

    def _term(self, name: str, ending: str = "", is_past: bool = False) -> Term:
        return Term(name + ending, True, None if is_past else name, self.series[name].norms.large_move, is_past)

    def arrears_terms(self, months: Months) -> dict[Term, Floats]:
        terms = {}
        for name in self.stresses:
            now = terms[self._term(name)] = self._mean(name, months)
            if self.series[name].kind == "rate":
                terms[self._term(name, ", rise in a year")] = now - self._mean(name, months - 12)
                # Arrears turn before unemployment, so a month is also set against the rate's later months.
                for lead in self.assumptions.lead_months:
                    terms[self._term(name, f" in {lead} months")] = self._mean(name, months + lead)
        return terms

    def workout_terms(self, months: Months, wait: float, age: Months) -> dict[Term, Floats]:
        """`age` is the months since default. No scenario moves what lies behind."""
        terms = {}
        for name in self.stresses:
            if np.any(age):
                terms[self._term(name, " at default", is_past=True)] = self._mean(name, months - age)
            terms[self._term(name)] = self._mean(name, months)
            terms[self._term(name, " during the workout")] = self._mean(name, months, 0, wait)
        return terms

    def is_no_better(self, path: int, other: int) -> bool:
        """Whether one path is, in every month and series, at least as bad as another."""
        gaps = (own.direction * (self.states[n][path] - self.states[n][other]) for n, own in self.series.items())
        return not any((gap < -1e-12).any() for gap in gaps)
