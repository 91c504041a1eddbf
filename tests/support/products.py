"""Simulated books of ordinary products, each with its exact expected credit loss. It shares no code with the product.

A loan has a grade (a rating, or a card's utilisation) and 0, 1 or 2 missed instalments. At 3 it is in default.
`Book._moves` gives each month's chances. `_simulate` draws from them, and `truth` adds them up.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

NOW = pd.Period("2024-12", "M")
LONGEST = 360
# From 30 and from 60 days late: the chance of catching up, and of missing another instalment.
CATCH_UP, ROLL = np.array([0, 0.35, 0.15]), np.array([0, 0.55, 0.7])
RATINGS = [f"R{letter}" for letter in "QWERTYUIOPASDF"]
UTILISATIONS = np.array([0.05, 0.25, 0.5, 0.75, 0.98])
UNSECURED_LOSSES, SALE_SHARES = np.linspace(0.2, 0.8, 5), np.linspace(0.5, 1.0, 5)
# A loan that cures is up to date from the next month, and cannot be late again for this long.
MONTHS_TO_RETURN = 13


@dataclass(frozen=True)
class Product:
    """Chances are monthly. Months count from today, so that the history's are negative."""

    live_loans: int = 8500
    years: int = 6
    terms: tuple[int, ...] = (36, 48, 60)
    balloon: float = 0.0
    is_linear: bool = False
    miss: float = 0.011
    prepay: float = 0.008
    fails_to_refinance: float = 0.0
    runs_on: float = 0.0
    size_power: float = 0.0
    new_vintages: float = 1.0
    # From a year ago, by a cause that no column or series shows.
    last_year: float = 1.0
    # Half of the year's missed payments fall in November.
    has_season: bool = False
    sold_share: float = 0.0
    sale_has_closure: bool = True
    leaks_status: bool = False
    shows_limit: bool = False
    grades: str | None = None
    migration: float = 0.0
    cure: float = 0.0
    workout: tuple[int, int] = (3, 9)
    quick_workouts: float = 0.0
    is_secured: bool = False
    economy: str | None = None

    @property
    def is_card(self):
        return self.grades == "utilisation"


def unemployment(kind, months, rise=0.0):
    """With a crisis, with only a spike that loans ignore, or calm. `rise` is a scenario's, over 18 months."""
    months = np.asarray(months, float)
    level = 0.055 + 0.002 * np.sin(np.minimum(months, 0) / 9)
    for peak in (-330, -200, *([-75] if kind == "crisis" else [])):
        level = level + 0.045 * np.exp(-(((months - peak) / 16) ** 2))
    spike = 0.08 * np.exp(-(((months + 55) / 3) ** 2)) * (kind == "spike")
    return level + rise * np.clip(months / 18, 0, 1), spike


def house_prices(months):
    return 100 * np.exp(0.0025 * np.asarray(months) - 0.45 * np.exp(-(((np.asarray(months) + 66) / 22) ** 2)))


def macro_table(kind):
    months = np.arange(-420, 1)
    felt, spike = unemployment(kind, months)
    arrears = 1 / (1 + np.exp(4 - 20 * (felt - 0.055) - np.random.default_rng(0).normal(0, 0.02, len(months))))
    columns = {"unemployment": felt + spike, "arrears": arrears, "house_prices": house_prices(months)}
    return pd.DataFrame({"date": [str(NOW + month) for month in months], **columns})


class Book:
    def __init__(self, product, seed):
        self.product, self.rng = product, np.random.default_rng(seed)
        rng, self.first = self.rng, 1 - 12 * product.years
        burn_in = min(max(product.terms), 96)
        mean_life = np.mean([(1 - 0.988**term) / 0.012 for term in product.terms])
        count = int(product.live_loans / mean_life * (burn_in - self.first))
        self.made = rng.integers(self.first - burn_in, 1, count)
        self.term = rng.choice(product.terms, count)
        self.rate = rng.uniform(0.04, 0.12, count).round(4)
        self.size = np.exp(rng.normal(9.5, 1.1 if product.size_power else 0.6, count)).round(-1)
        self.value = self.size / rng.uniform(0.6, 1.0, count)
        self.risk = (self.size / np.exp(9.5)) ** product.size_power * np.where(self.made > -18, product.new_vintages, 1)
        self.first_grade = rng.choice(len(self.grade_risks), count, p=self._first_grades)
        self._simulate()

    @cached_property
    def grade_risks(self):
        risks = {"rating": 0.016 * 1.62 ** np.arange(14), "utilisation": np.array([0.2, 0.45, 0.9, 1.5, 3.0])}
        return risks.get(self.product.grades, np.ones(1))

    @property
    def _first_grades(self):
        places = np.arange(len(self.grade_risks))
        weights = np.exp(-(((places - 6.5) / 5) ** 2)) if self.product.grades == "rating" else np.ones(len(places))
        return weights / weights.sum()

    @cached_property
    def migrations(self):
        gaps = np.abs(np.subtract.outer(*[np.arange(len(self.grade_risks))] * 2))
        moves = self.product.migration * np.where(gaps, 0.3**gaps / 0.857, 0)
        return moves + np.diag(1 - moves.sum(axis=1))

    def _owed(self, loans, month, late, grade):
        """A card in arrears has drawn a fifth of what is left for each payment that it missed."""
        product, term = self.product, self.term[loans]
        if product.is_card:
            return self.size[loans] * (1 - (1 - UTILISATIONS[grade]) * 0.8**late)
        paid, growth = (
            np.clip(np.minimum(month - self.made[loans] - late, term - 1), 0, None),
            1 + self.rate[loans] / 12,
        )
        left = 1 - paid / term if product.is_linear else (growth**term - growth**paid) / (growth**term - 1)
        return self.size[loans] * (product.balloon + (1 - product.balloon) * left)

    def _moves(self, loans, month, late, grade, rise=0.0):
        """The chances of being a month later, of being repaid, and of being up to date, at the end of `month`."""
        product = self.product
        overdue = -1 if product.is_card else month - self.made[loans] - self.term[loans]
        cycle = np.exp(20 * (unemployment(product.economy, month, rise)[0] - 0.055)) if product.economy else 1
        cycle = cycle * (product.last_year if month > -12 else 1)
        cycle = cycle * ((6 if month % 12 == 11 else 6 / 11) if product.has_season else 1)
        miss = np.minimum(product.miss * self.risk[loans] * self.grade_risks[grade] * cycle, 0.5)
        miss = np.where(overdue == 0, np.maximum(miss, product.fails_to_refinance), miss)
        leaves = np.select([overdue < 0, overdue == 0], [product.prepay, 1 - product.runs_on], 0.06)
        worse = np.where(late == 0, miss, ROLL[late])
        repaid = np.where(late == 0, (1 - miss) * leaves, CATCH_UP[late] * (overdue >= 0))
        return worse, repaid, np.where(late == 0, 1 - miss, CATCH_UP[late]) - repaid

    def _proceeds(self, loans, ead, start, wait, draw):
        if not self.product.is_secured:
            return ead * (1 + self.rate[loans]) ** (wait / 12) * (1 - UNSECURED_LOSSES[draw])
        value = self.value[loans] * house_prices(start + wait) / house_prices(self.made[loans])
        return np.minimum(ead, SALE_SHARES[draw] * value)

    def _lgd(self, loans, ead, start, age=0):
        """Of a workout that has lasted `age` months with no cure."""
        shortest, longest = self.product.workout
        total = count = 0
        for wait in range(shortest, longest + 1) if self.product.is_secured or np.any(age) else [longest]:
            proceeds = np.mean([self._proceeds(loans, ead, start, wait, draw) for draw in range(5)], axis=0)
            total = total + (wait > age) * (1 - proceeds / (1 + self.rate[loans]) ** ((wait - age) / 12) / ead)
            count = count + (wait > age)
        return total / count

    def _simulate(self):
        product, rng, count = self.product, self.rng, len(self.made)
        self.late, self.grade = np.zeros(count, int), self.first_grade.copy()
        self.start, self.returns, self.ead = np.zeros(count, int), np.full(count, -9999), np.zeros(count)
        ends, self.status = np.zeros(count, int), np.full(count, "current", object)
        balance, rows, flows, is_quick = np.zeros(count), [], [], np.zeros(count, bool)
        for month in range(self.made.min(), 1):
            loans = np.flatnonzero((self.made <= month) & (self.status == "current"))
            late, before = self.late[loans], balance[loans]
            is_moving = (self.made[loans] < month) & (late < 3) & (self.returns[loans] <= month)
            worse, repaid, sound = self._moves(loans, month, np.minimum(late, 2), self.grade[loans])
            draw = np.where(is_moving, rng.random(len(loans)), np.inf)
            is_curing = (late == 3) & (self.returns[loans] > month)
            now = np.where(draw < worse, late + 1, np.where((draw < worse + repaid + sound) | is_curing, 0, late))
            closure = np.where((draw >= worse) & (draw < worse + repaid), "repaid", None)
            if not product.is_card:
                closure[(self.returns[loans] > month) & (now == 0) & (month >= self.made[loans] + self.term[loans])] = (
                    "repaid"
                )
            if month in (-30, -14):
                closure[(now == 0) & (rng.random(len(loans)) < product.sold_share)] = "sold"
            chances = self.migrations[self.grade[loans]].cumsum(axis=1)
            moved = (rng.random(len(loans))[:, None] > chances).sum(axis=1).clip(max=chances.shape[1] - 1)
            self.grade[loans] = np.where(is_moving & (now == 0), moved, self.grade[loans])
            owed = np.where((late == 3) & (now == 3), before, self._owed(loans, month, now, self.grade[loans])).round(2)

            fresh = loans[(now == 3) & (late < 3)]
            self.start[fresh], self.ead[fresh] = month, owed[(now == 3) & (late < 3)]
            is_quick[fresh] = rng.random(len(fresh)) < product.quick_workouts
            ends[fresh] = month + np.where(
                is_quick[fresh], 2, rng.integers(product.workout[0], product.workout[1] + 1, len(fresh))
            )
            self.returns[fresh] = np.where(rng.random(len(fresh)) < product.cure, month + MONTHS_TO_RETURN, -9999)
            is_ended = (late == 3) & (now == 3) & (ends[loans] == month)
            closure[is_ended], ended = "liquidated", loans[is_ended]
            draws = np.where(is_quick[ended], 0, rng.integers(0, 5, len(ended)))
            paid = self._proceeds(ended, self.ead[ended], self.start[ended], month - self.start[ended], draws)
            is_paying = (self.returns[loans] > month) & (now == 0)
            instalments = before * (1 + self.rate[loans]) ** (1 / 12) - np.where(closure == "repaid", 0, owed)
            for payers, amounts in ((ended, paid), (loans[is_paying], instalments[is_paying])):
                flows.append(pd.DataFrame({"loan_id": payers, "date": month, "amount": amounts.round(2)}))

            days = 30 * now + np.where(now == 3, 30 * (month - self.start[loans]), 0)
            shown = {"loan_id": loans, "month": month, "balance": owed, "days_past_due": days, "closure": closure}
            rows.append(pd.DataFrame(shown | {"grade": self.grade[loans]}))
            self.late[loans], balance[loans] = now, owed
            self.status[loans] = np.where(pd.isna(closure), "current", closure)
        self.balance, self._rows, self._flows = balance, pd.concat(rows[self.first - 1 :]), pd.concat(flows)

    def tables(self):
        product, rows = self.product, self._rows
        opening = rows[rows["month"] == self.first]
        rows = rows[~rows["loan_id"].isin(opening.loc[opening["days_past_due"] >= 90, "loan_id"])]
        rows = rows if product.sale_has_closure else rows[rows["closure"] != "sold"]
        ids, own = np.unique(rows["loan_id"]), rows["loan_id"].to_numpy()
        months = rows.drop(columns="grade").assign(month=_dates(rows["month"]), interest_rate=self.rate[own])
        due = self.made + self.term
        # A card's date is its next yearly review.
        due = (self.made % 12 + 1) if product.is_card else due
        loans = pd.DataFrame(
            {"loan_id": ids, "origination_date": _dates(self.made[ids]), "maturity_date": _dates(due[ids])}
        )
        if product.is_card or product.shows_limit:
            months["credit_limit"] = self.size[own]
        if product.is_card:
            loans["is_revolving"] = True
        if product.grades == "rating":
            loans["rating"] = np.array(RATINGS)[self.first_grade[ids]]
            months = months.assign(rating=np.array(RATINGS)[rows["grade"]]) if product.migration else months
        if product.is_secured:
            loans["collateral_value"] = self.value[ids].round()
        if product.leaks_status:
            loans["loan_status"] = np.where((self.status == "current") & (self.late == 3), "default", self.status)[ids]
        flows = self._flows[self._flows["loan_id"].isin(ids) & (self._flows["date"] >= self.first)]
        return {
            "loans": loans,
            "loan_months": months,
            "cash_flows": flows.assign(date=_dates(flows["date"]), kind="recovery"),
        }

    def truth(self, rise=0.0):
        """Each loan on the book, with its expected loss. `loss_24m` is valued at default, and the others today."""
        on_book = np.flatnonzero((self.status == "current") & np.isin(np.arange(len(self.made)), self._rows["loan_id"]))
        loans, failed = on_book[self.late[on_book] < 3], on_book[self.late[on_book] == 3]
        mass = np.zeros((len(loans), 3, len(self.grade_risks)))
        mass[np.arange(len(loans)), self.late[loans], self.grade[loans]] = 1
        table = self._expected(loans, mass, rise).assign(grade=self.grade[loans], is_late=self.late[loans] > 0)
        if self.product.grades == "rating":
            table["pd_lifetime_at_origination"] = self._expected(loans, self._as_expected(loans), 0.0)["pd_lifetime"]
        lgd = self._lgd(failed, self.ead[failed], self.start[failed], -self.start[failed])
        loss = self.ead[failed] * lgd * np.where(self.start[failed] == 0, 1 - self.product.cure, 1)
        in_default = pd.DataFrame({"ecl_12m": loss, "ecl_lifetime": loss}, failed)
        table = pd.concat([table.assign(is_in_default=False), in_default.assign(is_in_default=True)])
        return table.assign(balance=self.balance[table.index]).rename(index=str)

    def _as_expected(self, loans):
        """Up to date, with the grades that its first one was expected to lead to by now."""
        grades = np.eye(len(self.grade_risks))[self.first_grade[loans]]
        lasts = 1 - 0.5 * self.product.miss * self.grade_risks
        for month in range(self.made[loans].min() + 1, 1):
            grades = np.where((self.made[loans] < month)[:, None], (grades * lasts) @ self.migrations, grades)
        return np.pad((grades / grades.sum(axis=1, keepdims=True))[:, None], ((0, 0), (0, 2), (0, 0)))

    def _expected(self, loans, mass, rise):
        product, each, grades = self.product, loans[:, None], np.arange(mass.shape[2])
        # The second copy is the loan after a cure, whose defaults add to the loss and not to the PD.
        is_curing = self.returns[loans] > 1
        waiting = {month: mass[:, 0] * (is_curing & (self.returns[loans] == month))[:, None] for month in range(2, 14)}
        mass, again, cured = mass * ~is_curing[:, None, None], np.zeros_like(mass), {}
        totals = pd.DataFrame(0.0, loans, ["pd_12m", "pd_lifetime", "ecl_12m", "ecl_lifetime", "loss_24m"])
        for month in range(1, LONGEST + 1):
            is_running = product.is_card | (month <= self.made[each] + self.term[each])
            mass[:, 0] += waiting.pop(month, 0) * is_running
            again[:, 0] += cured.pop(month, 0) * is_running
            moves = [self._moves(each, month, late, grades, rise) for late in range(3)]
            (mass, first), (again, later) = (self._step(held, moves) for held in (mass, again))
            cured[month + MONTHS_TO_RETURN] = product.cure * (first + later)
            ead = self._owed(each, month, 3, grades)
            loss = ((first + later) * ead * (1 - product.cure) * self._lgd(each, ead, month)).sum(axis=1)
            for ending in ("lifetime", "12m")[: 1 + (month <= 12)]:
                totals[f"pd_{ending}"] += first.sum(axis=1)
                totals[f"ecl_{ending}"] += loss / (1 + self.rate[loans]) ** (month / 12)
            totals["loss_24m"] += loss * (month <= 24)
            if month > 24 and mass.sum() + again.sum() < 1e-4:
                break
        return totals

    def _step(self, mass, moves):
        after = np.zeros((len(mass), 4, mass.shape[2]))
        for late, (worse, repaid, sound) in enumerate(moves):
            after[:, late + 1] += mass[:, late] * worse
            after[:, 0] += (mass[:, late] * sound) @ self.migrations
            after[:, late] += mass[:, late] * (1 - worse - repaid - sound)
        return after[:, :3], after[:, 3]


def _dates(months):
    return (np.datetime64(str(NOW)) + np.asarray(months)).astype("datetime64[s]")
