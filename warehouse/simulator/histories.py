"""Step all simulated loans through their months, and on past the files' end until each default resolves."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from warehouse.simulator.behaviour import (
    CURED,
    LIQUIDATED,
    OPEN,
    REPAID,
    arrears_chance,
    arrears_odds,
    draw_fates,
)
from warehouse.simulator.book import SEGMENTS
from warehouse.simulator.economy import Economy, Floats
from warehouse.simulator.patterns import Pattern

Positions = NDArray[np.int64]

RECOVERY, COST, DRAWING, WRITE_OFF = range(4)
FLOW_KINDS = ("recovery", "cost", "drawing", "write_off")
_CURE_MONTHS, _RESTRUCTURED_CURE_MONTHS, _REDEFAULT_MONTHS, _NEVER = 3, 12, 9, -1000


@dataclass(frozen=True)
class Histories:
    """`loan` is a position among the loans, `episode` one among `episodes`, and `month` an index."""

    months: pd.DataFrame
    flows: pd.DataFrame
    episodes: pd.DataFrame


def simulate_histories(
    rng: np.random.Generator,
    loans: pd.DataFrame,
    economy: Economy,
    last_month: int | Positions,
    patterns: Collection[Pattern] = (),
) -> Histories:
    """After its `last_month`, a loan is followed only while its latest episode can still change."""
    state = _State(rng, loans, economy, patterns)
    for month in range(int(state.loans["start"].min()), len(economy.unemployment)):
        can_change = state.of_obligor(state.is_in_default | (month - state.cure_month < _REDEFAULT_MONTHS))
        is_live = (state.loans["start"] <= month) & (state.closure == OPEN) & ((month <= last_month) | can_change)
        if is_live.any():
            state.step(month, np.flatnonzero(is_live))
    return state.histories()


class _State:
    def __init__(
        self, rng: np.random.Generator, loans: pd.DataFrame, economy: Economy, patterns: Collection[Pattern]
    ) -> None:
        self.rng, self.economy, self.patterns = rng, economy, patterns
        self.loans = {str(name): column.to_numpy() for name, column in loans.items()}
        count = len(loans)
        self.odds = arrears_odds(self.loans)
        self.balance: Floats = self.loans["balance"].astype(float)
        self.rate: Floats = self.loans["rate"].astype(float)
        self.days_past_due = np.zeros(count, np.int64)
        self.closure = np.full(count, OPEN)
        self.is_modified, self.restructured_month = np.zeros(count, bool), np.full(count, _NEVER)
        self.written_off = np.zeros(count)
        self.is_card = (self.loans["segment"] == SEGMENTS.index("consumer")) & ("cards" in patterns)
        self.fate, self.exit_month = np.full(count, OPEN), np.full(count, _NEVER)
        self.recovery_rate = np.zeros(count)
        self.episode, self.episode_count = np.full(count, -1), 0
        self.is_in_default = np.zeros(count, bool)
        self.clean_months, self.cure_month = np.zeros(count, np.int64), np.full(count, _NEVER)
        self.log: dict[str, list[dict[str, Any]]] = defaultdict(list)

    def step(self, month: int, live: Positions) -> None:
        is_new, in_workout = self.loans["start"][live] == month, self.days_past_due[live] >= 90
        self.days_past_due[live[is_new & self.loans["starts_in_default"][live]]] = 90
        self._perform(month, live[~is_new & ~in_workout])
        self._work_out(month, live[in_workout])
        self._default(month, live[(self.days_past_due[live] == 90) & ~in_workout])
        is_late = np.zeros(len(self.balance), bool)
        is_late[live] = self.days_past_due[live] >= 90
        is_late = self.of_obligor(is_late)
        self._start_episodes(month, live[is_late[live] & (self.closure[live] == OPEN)])
        self._end_episodes(month, live[self.is_in_default[live]], is_late)
        columns = "balance written_off days_past_due rate closure is_modified is_in_default episode"
        self._record("months", month, live, **{name: getattr(self, name)[live] for name in columns.split()})

    def of_obligor(self, holds: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """Whether it holds for any loan of each loan's obligor."""
        if "obligors" not in self.patterns:
            return holds
        return holds | holds[np.minimum(np.arange(len(holds)) ^ 1, len(holds) - 1)]

    def _record(self, table: str, month: int, loans: Positions, **columns: Any) -> None:
        everything = {"loan": loans, "month": month, **columns}
        self.log[table].append({name: np.broadcast_to(value, len(loans)) for name, value in everything.items()})

    def _flow(self, month: int, loans: Positions, kind: int, amount: Floats, is_closing: bool = False) -> None:
        """The ledger starts at a loan's first default, since earlier payments change no loss."""
        is_kept = (self.episode[loans] >= 0) & (amount.round(2) > 0)
        kept = loans[is_kept]
        amounts = amount[is_kept].round(2)
        self._record("flows", month, kept, kind=kind, amount=amounts, episode=self.episode[kept], is_closing=is_closing)

    def _some(self, loans: Positions, chance: float) -> Positions:
        return loans[self.rng.random(len(loans)) < chance]

    def _perform(self, month: int, loans: Positions) -> None:
        days = self.days_past_due[loans]
        is_recent = (month - self.cure_month[loans] < 12) | self.is_in_default[loans]
        first_miss = arrears_chance(self.odds[loans], self.economy.slack(month), is_recent)
        misses = self.rng.random(len(loans)) < np.where(days == 0, first_miss, 0.7)
        self.days_past_due[loans] = np.where(misses, days + 30, 0)

        paying = loans[~misses]
        balance, monthly = self.balance[paying], self.rate[paying] / 12
        left = np.maximum(self.loans["origination"][paying] + self.loans["term"][paying] - month + 1, 1)
        principal = (balance * monthly / ((1 + monthly) ** left - 1)).round(2)
        repays = (left == 1) | (self.rng.random(len(paying)) < 0.007)
        self._flow(month, paying, RECOVERY, balance * monthly + np.where(repays, balance, principal))
        self.balance[paying] = np.where(repays, balance, (balance - principal).round(2))
        self.closure[paying[repays]] = REPAID

    def _default(self, month: int, loans: Positions) -> None:
        drivers = {name: column[loans] for name, column in self.loans.items()}
        fates = draw_fates(self.rng, drivers, self.balance[loans], self.economy, month)
        self.fate[loans], self.exit_month[loans] = fates.outcome, month + fates.months
        self.recovery_rate[loans] = fates.recovery_rate

    def _start_episodes(self, month: int, loans: Positions) -> None:
        fresh = loans[~self.is_in_default[loans] & (month - self.cure_month[loans] >= _REDEFAULT_MONTHS)]
        self.episode[fresh] = self.episode_count + np.arange(len(fresh))
        self.episode_count += len(fresh)
        self._record("starts", month, fresh, ead=self.balance[fresh], rate=self.rate[fresh])
        self.is_in_default[loans], self.written_off[fresh] = True, 0
        if "costs" in self.patterns:
            self._flow(month, fresh, COST, 0.03 * self.balance[fresh])

    def _work_out(self, month: int, loans: Positions) -> None:
        self.days_past_due[loans] += 30
        is_ending = self.exit_month[loans] == month
        staying, ending = loans[~is_ending], loans[is_ending]

        paying, billed = self._some(staying, 0.12), self._some(staying, 0.06)
        payment = (self.balance[paying] * self.rng.uniform(0.005, 0.03, len(paying))).round(2)
        self._flow(month, paying, RECOVERY, payment)
        self.balance[paying] = (self.balance[paying] - payment).round(2)
        self._flow(month, billed, COST, 0.005 * self.balance[billed])
        if "resumed_payments" in self.patterns:
            self._resume(month, self._some(staying[self.fate[staying] != LIQUIDATED], 0.6))
        if "write_downs" in self.patterns:
            self._write_down(month, staying[self.days_past_due[staying] == 360])
        if "cards" in self.patterns:
            self._revolve(month, staying[self.is_card[staying]])

        curing, repaying, sold = (ending[self.fate[ending] == fate] for fate in (CURED, REPAID, LIQUIDATED))
        arrears = self.balance * self.rate * self.days_past_due / 360 * ~self.is_card if len(ending) else self.balance
        modified = self._some(curing, 0.3)
        catching_up = np.setdiff1d(curing, modified)
        self._flow(month, catching_up, RECOVERY, 0.7 * arrears[catching_up])
        self.balance[modified] = (self.balance[modified] + arrears[modified]).round(2)
        self.rate[modified] = (0.8 * self.rate[modified]).round(4)
        self.restructured_month[modified[~self.is_modified[modified]]] = month
        self.is_modified[modified], self.days_past_due[curing] = True, 0

        self._flow(month, repaying, RECOVERY, self.balance[repaying] + 0.5 * arrears[repaying])
        proceeds = np.maximum(self.recovery_rate[sold] * (self.balance[sold] + self.written_off[sold]), 1)
        if "total_losses" in self.patterns:
            proceeds *= ~np.isnan(self.loans["ltv"][sold]) | (self.rng.random(len(sold)) < 0.4)
        self._flow(month, sold, RECOVERY, proceeds, is_closing=True)
        self._flow(month, sold, COST, self.rng.uniform(0.01, 0.05, len(sold)) * self.balance[sold], is_closing=True)
        collected_later = self._some(sold, 0.1)
        self._flow(month + 6, collected_later, RECOVERY, 0.03 * self.balance[collected_later])
        self.closure[repaying], self.closure[sold] = REPAID, LIQUIDATED

    def _resume(self, month: int, loans: Positions) -> None:
        principal = (0.004 * self.balance[loans]).round(2)
        self._flow(month, loans, RECOVERY, principal + self.balance[loans] * self.rate[loans] / 12)
        self.balance[loans] = (self.balance[loans] - principal).round(2)
        self.days_past_due[loans] -= 30

    def _write_down(self, month: int, loans: Positions) -> None:
        amount = (self.balance[loans] * np.where(np.isnan(self.loans["ltv"][loans]), 0.6, 0.25)).round(2)
        self._flow(month, loans, WRITE_OFF, amount)
        self.balance[loans] = (self.balance[loans] - amount).round(2)
        self.written_off[loans] += amount

    def _revolve(self, month: int, loans: Positions) -> None:
        """A card is charged its interest, and is used in turns until it is blocked after half a year."""
        self.balance[loans] = (self.balance[loans] * (1 + self.rate[loans] / 12)).round(2)
        used = self._some(loans[self.days_past_due[loans] <= 270], 0.7)
        change = (self.balance[used] * self.rng.uniform(-0.25, 0.3, len(used))).round(2)
        self._flow(month, used, DRAWING, change)
        self._flow(month, used, RECOVERY, -change)
        self.balance[used] = (self.balance[used] + change).round(2)

    def _end_episodes(self, month: int, loans: Positions, is_late: NDArray[np.bool_]) -> None:
        is_closed = self.closure[loans] != OPEN
        is_clean = ~is_late[loans] & ~is_closed
        self.clean_months[loans] = np.where(is_clean, self.clean_months[loans] + 1, 0)
        is_held = self.of_obligor(month - self.restructured_month < _RESTRUCTURED_CURE_MONTHS)[loans]
        ended = loans[is_closed | ((self.clean_months[loans] >= _CURE_MONTHS) & ~is_held)]
        outcome = np.where(self.closure[ended] == OPEN, CURED, self.closure[ended])
        self._record("ends", month, ended, episode=self.episode[ended], outcome=outcome, balance=self.balance[ended])
        self.is_in_default[ended], self.cure_month[ended] = False, month

    def _table(self, name: str) -> pd.DataFrame:
        pieces = self.log.pop(name)
        return pd.DataFrame({key: np.concatenate([piece[key] for piece in pieces]) for key in pieces[0]})

    def histories(self) -> Histories:
        # A cure that a new default undid is followed by a later end of the same episode.
        ends = self._table("ends").drop_duplicates("episode", keep="last").set_index("episode")
        ends = ends.rename(columns={"month": "end", "balance": "end_balance"}).drop(columns="loan")
        episodes = self._table("starts").rename(columns={"month": "start"}).join(ends)
        return Histories(self._table("months"), self._table("flows"), episodes)
