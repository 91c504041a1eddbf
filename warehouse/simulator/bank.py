"""The simulated bank as a whole."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, get_args

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from warehouse.simulator.behaviour import OUTCOMES
from warehouse.simulator.book import SEGMENTS, originate, season
from warehouse.simulator.economy import MILD_RECESSION, Economy, Floats, simulate_economy
from warehouse.simulator.histories import Histories, simulate_histories
from warehouse.simulator.patterns import Pattern
from warehouse.simulator.truth import residual_lgd, rows_at

Discount = Literal["contract", "reference"]

_LOANS_PER_BATCH = 50_000
_MONTHS_OF_FUTURE = 360
_REFERENCE_SPREAD = 0.05


@dataclass(frozen=True)
class Batch:
    """Some of the bank's loans. Batches keep memory flat however large the bank is."""

    loans: pd.DataFrame
    histories: Histories


@dataclass(frozen=True)
class Bank:
    """The same fields always give the same bank.

    `growth` is that of new lending, a year. With `opens_mature`, the files open on a seasoned book.
    `patterns` are those of real books that it has.
    """

    loans: int = 20_000
    seed: int = 1
    years: int = 20
    growth: float = 0.03
    has_crisis: bool = True
    opens_mature: bool = False
    first_year: int = 2005
    patterns: tuple[Pattern, ...] = ()
    last_recession: tuple[float, float] = MILD_RECESSION

    def __post_init__(self) -> None:
        if unknown := set(self.patterns) - set(get_args(Pattern)):
            raise ValueError(f"unknown pattern {min(unknown)}. Use one of: {', '.join(get_args(Pattern))}.")

    @property
    def months(self) -> int:
        return 12 * self.years

    @cached_property
    def economy(self) -> Economy:
        rng = np.random.default_rng([self.seed, 0])
        return simulate_economy(rng, self.months + _MONTHS_OF_FUTURE, self.months, self.has_crisis, self.last_recession)

    def dates(self, months: Any) -> NDArray[np.datetime64]:
        dates: NDArray[np.datetime64] = np.datetime64(f"{self.first_year}-01") + np.asarray(months, dtype=np.int64)
        return dates.astype("datetime64[s]")

    def batches(self) -> Iterator[Batch]:
        for first in range(0, self.loans, _LOANS_PER_BATCH):
            rng = np.random.default_rng([self.seed, 1, first])
            count = min(_LOANS_PER_BATCH, self.loans - first)
            loans = originate(rng, count, self.months, self.growth, self.economy)
            if "obligors" in self.patterns:
                loans["start"] = loans["origination"] = loans["start"].to_numpy()[np.arange(count) // 2 * 2]
            if self.opens_mature:
                loans = season(rng, loans, self.months)
            loans["loan_id"] = [f"S{number:011d}" for number in range(first + 1, first + count + 1)]
            yield Batch(loans, simulate_histories(rng, loans, self.economy, self.months - 1, self.patterns))

    def truth(self, discount: Discount = "contract", ages: tuple[int, ...] = (), replays: int = 0) -> pd.DataFrame:
        """One row for each episode that starts within the files, as it will finally end.

        `lgd` is its loss from the ledger and `residual_lgd_N` that at each of `ages`. With `replays`,
        `expected_lgd` is the mean loss over that many fresh workouts from its state at default.
        For one that is in default when the files end, `loss_to_come` is its final loss on the claim then, less what
        is written off already.
        """
        return pd.concat([self._truth(batch, discount, ages, replays) for batch in self.batches()], ignore_index=True)

    def _discount_rates(self, episodes: pd.DataFrame, discount: Discount) -> Floats:
        if discount == "contract":
            return episodes["rate"].to_numpy()
        # The macro file gives it in percent, to three decimals.
        return np.take(self.economy.reference_rate, episodes["start"]).round(5) + _REFERENCE_SPREAD

    def _truth(self, batch: Batch, discount: Discount, ages: tuple[int, ...], replays: int) -> pd.DataFrame:
        episodes = batch.histories.episodes
        loans, rates = batch.loans.iloc[episodes["loan"].to_numpy()], self._discount_rates(episodes, discount)
        truth = pd.DataFrame(
            {
                "loan_id": loans["loan_id"].to_numpy(),
                "episode_number": episodes.groupby("loan").cumcount() + 1,
                "segment": np.array(SEGMENTS)[loans["segment"].to_numpy()],
                "default_month": self.dates(episodes["start"]),
                "end_month": self.dates(episodes["end"]),
                "outcome": np.array(OUTCOMES)[episodes["outcome"].to_numpy(dtype=int)],
                "ead": episodes["ead"],
                "lgd": residual_lgd(batch.histories, rates, 0, self.patterns, has_default_costs=True),
                "loss_to_come": self._loss_to_come(batch.histories, rates),
            }
        )
        for age in ages:
            truth[f"residual_lgd_{age}"] = residual_lgd(batch.histories, rates, age, self.patterns)
        if replays and len(episodes):
            at_default = loans.assign(
                start=episodes["start"].to_numpy(),
                balance=episodes["ead"].to_numpy(),
                rate=episodes["rate"].to_numpy(),
                starts_in_default=True,
            )
            truth["expected_lgd"] = np.mean([self._replay(at_default, discount, n) for n in range(replays)], axis=0)
        return truth[episodes["start"] < self.months]

    def _loss_to_come(self, histories: Histories, rates: Floats) -> "pd.Series[float]":
        ages = self.months - 1 - histories.episodes["start"].to_numpy()
        last, loss = rows_at(histories, ages), residual_lgd(histories, rates, ages, self.patterns)
        to_come = loss.clip(min=0) * (last["balance"] + last["written_off"]) - last["written_off"]
        return to_come.where(last["is_in_default"].eq(True))

    def _replay(self, at_default: pd.DataFrame, discount: Discount, number: int) -> Floats:
        rng = np.random.default_rng([self.seed, 2, number])
        alone = [pattern for pattern in self.patterns if pattern != "obligors"]
        replay = simulate_histories(rng, at_default, self.economy, at_default["start"].to_numpy(), alone)
        losses = residual_lgd(replay, self._discount_rates(replay.episodes, discount), 0, alone, has_default_costs=True)
        return losses[np.argsort(replay.episodes["loan"].to_numpy())]
