"""Application: take today's loans through their lives under each scenario, with saved parameters."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, fields, replace
from functools import cached_property, partial

import numpy as np
import pandas as pd

from models_py.arrays import Floats
from models_py.outputs import Outputs
from models_py.projection.economy import Economy
from models_py.projection.engine import BY_LOAN, Projected, project
from models_py.projection.exposure import life_of
from models_py.projection.frames import by_segment, in_chunks, monthly_paths, rows_of, yearly_rows
from models_py.projection.hazard import pd_expected_at_origination
from models_py.projection.model import Model
from models_py.projection.own_risks import own_groups, project_with_own
from models_py.projection.parameters import Fitted, misfits
from models_py.projection.reporting import report_fit
from models_py.projection.severity import losses_in_default

# `scenario_losses` has both years, however soon the loans mature.
_FEWEST_YEARS = 2


@dataclass(frozen=True)
class Book:
    """Today's loans, the scenarios and the lender's own estimates, as SQL prepares them. Each has a `portfolio`."""

    loans: pd.DataFrame
    defaulted: pd.DataFrame
    scenarios: pd.DataFrame
    own_choices: pd.DataFrame
    own_curves: pd.DataFrame

    def of(self, portfolio: str) -> "Book":
        return Book(*(rows_of(getattr(self, table.name), "portfolio", portfolio) for table in fields(self)))


def apply_portfolios(parameters: pd.DataFrame, book: Book, macro: pd.DataFrame) -> Outputs:
    """`parameters` has each portfolio's origin_number and JSON, and `macro` each series' state by month."""
    outputs = Outputs()
    for row in parameters.to_dict("records"):
        own, view = book.of(row["portfolio"]), outputs.labelled(portfolio=row["portfolio"])
        text = None if pd.isna(row["parameters"]) else row["parameters"]
        fitted = Fitted.from_json(text, macro, row["origin_number"])
        if row["is_approved"] and (problems := list(misfits(text, fitted, [own.defaulted, own.loans]))):
            view.add("misfits", [{"problem": "; ".join(problems)}])
        else:
            Application(fitted, own).write(view)
    return outputs


@dataclass(frozen=True)
class Application:
    """One portfolio's parameters and book."""

    fitted: Fitted
    book: Book

    @cached_property
    def scenarios(self) -> dict[str, Economy]:
        """A scenario with no path has the base's economy, and only the lender's own estimates tell it apart."""
        base, given = self.fitted.base, self.book.scenarios.assign(path_number=0).groupby("scenario")
        return {"base": base} | {str(name): base.under(monthly_paths(rows.dropna())) for name, rows in given}

    @cached_property
    def economy(self) -> Economy:
        """Each scenario is one path of it."""
        return self.fitted.base.beside(list(self.scenarios.values())[1:])

    @cached_property
    def years(self) -> int:
        longest = life_of(self.book.loans, self.economy.assumptions).max(initial=0)
        return max(int(np.ceil(longest / 12)), _FEWEST_YEARS)

    def write(self, outputs: Outputs) -> None:
        segments = {*self.book.loans["segment"].unique(), *self.book.defaulted["segment"].unique()}
        known = replace(self.fitted, severities={name: {} for name in sorted(segments)} | self.fitted.severities)
        report_fit(outputs, known, self.scenarios)
        outputs.add("ordered_scenarios", self._ordered_pairs())
        for segment, loans in by_segment(self.book.loans):
            self._performing(outputs, segment, loans)
        for segment, loans in by_segment(self.book.defaulted):
            self._defaulted(outputs, segment, loans)

    def _ordered_pairs(self) -> Iterator[dict[str, str]]:
        """Scenarios of which one is nowhere better than the other, so that SQL can check that it loses no less."""
        for worse, worse_name in enumerate(self.scenarios):
            for better, better_name in enumerate(self.scenarios):
                if self.economy.is_no_better(worse, better) and not self.economy.is_no_better(better, worse):
                    yield {"worse": worse_name, "better": better_name}

    def _performing(self, outputs: Outputs, segment: Hashable, loans: pd.DataFrame) -> None:
        model, names = self.fitted.model_of(segment), list(self.scenarios)
        has_own = loans["loan_key"].isin(self.book.own_choices["loan_key"]).to_numpy()
        parts = in_chunks(loans[~has_own] if has_own.any() else loans, partial(self._fitted, model))
        parts += in_chunks(loans[has_own], partial(self._with_own, model))
        for _, tables in parts:
            for name, table in tables:
                outputs.add(name, table)
        outputs.add("yearly", yearly_rows(np.sum([yearly for yearly, _ in parts], axis=0), names), segment=segment)

    def project_fitted(self, model: Model, loans: pd.DataFrame) -> tuple[Projected, Floats]:
        """The projection with no estimate of the lender's, and each loan's PD as it was expected at origination."""
        if not model.chain.states:
            return Projected.unknown(self.economy.paths, len(loans), self.years), np.full(len(loans), np.nan)
        return project(loans, model, self.economy, self.years), pd_expected_at_origination(loans, model, self.economy)

    def _fitted(self, model: Model, loans: pd.DataFrame) -> tuple[Floats, list[tuple[str, pd.DataFrame]]]:
        projected, expected = self.project_fitted(model, loans)
        return projected.yearly, [("loans", self._by_loan(loans, projected, expected))]

    def _with_own(self, model: Model, loans: pd.DataFrame) -> tuple[Floats, list[tuple[str, pd.DataFrame]]]:
        fitted, expected = self.project_fitted(model, loans)
        groups = own_groups(
            loans, self.book.own_choices, self.book.own_curves, list(self.scenarios), fitted, self.economy
        )
        own, own_expected = project_with_own(groups, model, self.economy, self.years, expected)
        tables = [
            ("loans", self._by_loan(loans, own, own_expected)),
            ("challenger", self._by_loan(loans, fitted, expected)),
        ]
        return own.yearly, tables

    def _by_loan(self, loans: pd.DataFrame, projected: Projected, expected: Floats) -> pd.DataFrame:
        shape = (self.economy.paths, len(loans))
        figures = {
            f"{name}_{ending}": values.ravel()
            for ending, horizon in (("12m", projected.first_year), ("lifetime", projected.lifetime))
            for name, values in zip(BY_LOAN, horizon, strict=True)
            if name != "months_alive"
        }
        keys = {
            "loan_key": np.tile(loans["loan_key"].to_numpy(), shape[0]),
            "scenario": pd.Categorical.from_codes(
                np.repeat(np.arange(shape[0]), shape[1]), pd.Index(list(self.scenarios))
            ),
        }
        return pd.DataFrame(keys | figures | {"pd_expected": np.broadcast_to(expected, shape).ravel()})

    def _defaulted(self, outputs: Outputs, segment: Hashable, loans: pd.DataFrame) -> None:
        if severities := self.fitted.severities.get(segment):
            losses = losses_in_default(loans, severities, self.fitted.drivers, self.economy)
            for scenario, lgd in zip(self.scenarios, losses, strict=True):
                outputs.add("defaulted", loans[["episode_id"]].assign(lgd=lgd, base_lgd=losses[0]), scenario=scenario)
