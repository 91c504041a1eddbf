"""Project each portfolio under its scenarios, under simulated economies, and from past dates."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations

import numpy as np
import pandas as pd

from models_py.arrays import Floats
from models_py.outputs import Outputs
from models_py.projection import distribution
from models_py.projection.approved import MisfitError, as_json, from_json
from models_py.projection.economy import Economy
from models_py.projection.engine import BY_LOAN, YEARLY, life_of, project_in_chunks
from models_py.projection.fitting import WORKOUT_MONTHS, Fitted, Inputs, by_segment, fit, rows_of
from models_py.projection.reporting import linked_series, report_fit
from models_py.projection.severity import losses_in_default
from models_py.projection.terms import learn_drivers

_LOSS, _ECL = YEARLY.index("loss"), BY_LOAN.index("ecl")
_BACKTEST_YEARS = 2


def project_portfolios(
    settings: pd.DataFrame, inputs: Inputs, macro: pd.DataFrame, simulated: pd.DataFrame, approved: Mapping[str, str]
) -> Outputs:
    """`macro` has each series' state by month, and `simulated` the changes of state along the stress test's paths.

    Under a calibration, `approved` has each portfolio's parameters, and nothing is fitted.
    """
    outputs, drawn = Outputs(), _paths(simulated)
    for setting in settings.to_dict("records"):
        own, view = inputs.of(setting["portfolio"]), outputs.labelled(portfolio=setting["portfolio"])
        described = own.periods if len(own.periods) else own.episodes
        is_calibrated = pd.notna(setting["calibration"])
        is_learnt = len(described) and not is_calibrated
        drivers = learn_drivers(described["drivers"], setting["exclude_drivers"]) if is_learnt else []
        known = macro[
            macro["series"].isin(setting["series"]) & (macro["month_number"] <= own.origins["origin_number"].max())
        ]
        for origin, is_today in zip(own.origins["origin_number"], own.origins["is_today"], strict=True):
            loans = rows_of(own.loans, "origin_number", origin)
            try:
                fitted = (
                    from_json(approved.get(setting["portfolio"]), own, known, origin)
                    if is_calibrated
                    else fit(own, known, drivers, setting, origin)
                )
            except MisfitError as error:
                view.add("misfits", [{"problem": str(error)}])
                continue
            if not is_today:
                _backtest(view, loans, fitted, known)
                continue
            given = own.scenarios.assign(path_number=0).groupby("scenario")
            scenarios = {"base": fitted.base} | {str(name): fitted.base.under(_paths(rows)) for name, rows in given}
            view.add("parameters", [{"parameters": as_json(fitted)}])
            report_fit(view, fitted, scenarios)
            years = max(int(np.ceil(life_of(loans).max(initial=0) / 12)), distribution.YEARS)
            today = _Today(view, fitted, scenarios, drawn, years)
            for segment, rows in by_segment(loans) if fitted.models else ():
                today.performing(segment, rows)
            for segment, rows in by_segment(own.defaulted):
                today.defaulted(segment, rows)
    return outputs


def _paths(rows: pd.DataFrame) -> dict[str, Floats]:
    """From rows of path_number, series, step and change, with straight lines between the steps."""
    paths = {}
    for series, own in rows.groupby("series"):
        table = own.pivot(index="step", columns="path_number", values="change")
        steps, changes = np.append(0, table.index), np.vstack([np.zeros(table.shape[1]), table.to_numpy(float)])
        months = np.arange(1, steps[-1] + 1)
        paths[str(series)] = np.array([np.interp(months, steps, path) for path in changes.T])
    return paths


def _yearly_rows(yearly: Floats, scenarios: Sequence[str]) -> pd.DataFrame:
    horizons = 12 * np.arange(1, yearly.shape[2] + 1)
    cells = pd.MultiIndex.from_product([scenarios, list(horizons)], names=["scenario", "horizon_months"])
    return cells.to_frame(index=False).assign(**dict(zip(YEARLY, yearly.reshape(len(YEARLY), -1), strict=True)))


def _backtest(outputs: Outputs, loans: pd.DataFrame, fitted: Fitted, macro: pd.DataFrame) -> None:
    base = fitted.base
    later = macro[(macro["month_number"] > base.origin) & macro["series"].isin(base.series)]
    last = later["series"].map({name: series.history.iloc[-1] for name, series in base.series.items()}).astype(float)
    came = base.under(
        _paths(later.assign(path_number=0, step=later["month_number"] - base.origin, change=later["state"] - last))
    )
    for segment, rows in by_segment(loans) if fitted.models else ():
        projected, _ = project_in_chunks(rows, fitted.models[segment], came, _BACKTEST_YEARS)
        outputs.add("backtests", _yearly_rows(projected.yearly, ["actual"]), segment=segment, origin_number=base.origin)


@dataclass(frozen=True)
class _Today:
    outputs: Outputs
    fitted: Fitted
    scenarios: dict[str, Economy]
    drawn: dict[str, Floats]
    years: int

    @cached_property
    def _economy(self) -> Economy:
        return self.fitted.base.beside(list(self.scenarios.values())[1:])

    @cached_property
    def _simulated(self) -> Economy | None:
        """The base, and then each simulated path. None if they move nothing that the fits read."""
        base = self.fitted.base
        near = base.between(base.origin - 12, base.origin + 12 * distribution.YEARS + WORKOUT_MONTHS)
        paths = near.under(self.drawn)
        is_linked = any(
            paths.moved & series for segment in self.fitted.severities for series in linked_series(self.fitted, segment)
        )
        return near.beside([paths]) if is_linked else None

    def _in_order(self, losses: Floats) -> Floats:
        """The last guard: a scenario that is nowhere better than another loses no less.

        Without it, prices that fall deeper and then recover could, since the recovery reads as strong growth.
        """
        guarded = losses.copy()
        for worse, better in permutations(range(len(losses)), 2):
            if self._economy.is_no_better(worse, better):
                guarded[worse] = np.maximum(guarded[worse], losses[better])
        return guarded

    def performing(self, segment: Hashable, loans: pd.DataFrame) -> None:
        model, keys = self.fitted.models[segment], loans["loan_key"].to_numpy()
        projected, expected = project_in_chunks(loans, model, self._economy, self.years)
        for losses in (projected.yearly[_LOSS], projected.first_year[_ECL], projected.lifetime[_ECL]):
            losses[:] = self._in_order(losses)
        self.outputs.add("yearly", _yearly_rows(projected.yearly, list(self.scenarios)), segment=segment)
        for place, scenario in enumerate(self.scenarios):
            figures = {
                f"{name}_{ending}": values[place]
                for ending, horizon in (("12m", projected.first_year), ("lifetime", projected.lifetime))
                for name, values in zip(BY_LOAN, horizon, strict=True)
            }
            self.outputs.add(
                "loans", pd.DataFrame({"loan_key": keys, "pd_expected": expected, **figures}), scenario=scenario
            )
        if self._simulated:
            base_loss = projected.yearly[_LOSS, 0, : distribution.YEARS]
            losses = distribution.performing_losses(
                loans, projected.first_year[_ECL, 0], base_loss, model, self._simulated
            )
            self._add_simulated(losses, is_performing=True)

    def defaulted(self, segment: Hashable, loans: pd.DataFrame) -> None:
        severities, drivers = self.fitted.severities[segment], self.fitted.drivers
        if not severities:
            return
        losses = self._in_order(losses_in_default(loans, severities, drivers, self._economy))
        for scenario, lgd in zip(self.scenarios, losses, strict=True):
            self.outputs.add("defaulted", loans[["episode_id"]].assign(lgd=lgd, base_lgd=losses[0]), scenario=scenario)
        if self._simulated:
            changes = distribution.changes_in_default(loans, losses[0], severities, drivers, self._simulated)
            self._add_simulated(changes, is_performing=False)

    def _add_simulated(self, losses: Floats, is_performing: bool) -> None:
        paths, years = np.indices(losses.shape)
        rows = {"path_number": paths.ravel(), "horizon_months": 12 * (years.ravel() + 1), "loss": losses.ravel()}
        self.outputs.add("simulated", pd.DataFrame(rows), is_performing=is_performing)
