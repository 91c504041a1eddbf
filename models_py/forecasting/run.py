"""Test, evaluate and forecast every series."""

import warnings
from typing import Any, Literal

import numpy as np
import pandas as pd
from arch.utility.exceptions import InfeasibleTestException
from joblib import Parallel, delayed, effective_n_jobs
from statsmodels.tsa.coint_tables import c_sjt

from models_py.forecasting.conditional import fit_link, impact
from models_py.forecasting.evaluation import evaluate
from models_py.forecasting.information import Information, Target, known_at
from models_py.forecasting.relations import johansen
from models_py.forecasting.unit_roots import TESTS
from models_py.outputs import Outputs

_RESTRICTED_TERMS: tuple[Literal["none", "const", "trend"], ...] = ("none", "const", "trend")


def wide(rows: pd.DataFrame, names: str, values: str, calendar: pd.Index) -> pd.DataFrame:
    return rows.pivot(index="period", columns=names, values=values).reindex(calendar).astype(float)


def make_target(series: str, targets: pd.DataFrame, predictors: pd.DataFrame) -> Target:
    """`targets` has series, family, period_months, period and logit; `predictors` variable and change."""
    own = targets[targets["series"] == series]
    months = int(own["period_months"].iloc[0])
    calendar = pd.date_range(own["period"].min(), own["period"].max(), freq=f"{months}MS")
    family = wide(targets[targets["family"] == own["family"].iloc[0]], "series", "logit", calendar)
    others = targets[
        (targets["family"] == own["family"].iloc[0]) & (targets["series"] != series) & ~targets["is_total"]
    ]
    usable = predictors[(predictors["period_months"] == months) & (predictors["variable"] != series)]
    siblings = family[sorted(set(others["series"]))]
    # A portfolio of one segment is its own sibling, which would make the VECM singular.
    siblings = siblings if family.shape[1] > 2 else siblings.iloc[:, :0]
    from_a_year_before = pd.date_range(end=calendar[-1], periods=len(calendar) + 12 // months, freq=calendar.freq)
    return Target(family[series], wide(usable, "variable", "change", from_a_year_before), siblings, 12 // months)


def forecast_all(
    settings: pd.DataFrame, targets: pd.DataFrame, predictors: pd.DataFrame, scenarios: pd.DataFrame
) -> Outputs:
    outputs, setting = Outputs(), settings.to_dict("records")[0]
    made = {str(series): make_target(series, targets, predictors) for series in sorted(set(targets["series"]))}
    long_enough = {series: target for series, target in made.items() if known_at(target, len(target.logit) - 1)}
    for series in sorted(made.keys() - long_enough.keys()):
        outputs.labelled(series=series).finding("series_too_short", series)
    workers = max(1, min(len(long_enough) // 2, effective_n_jobs(-1)))
    evaluations = Parallel(workers)(
        delayed(evaluate)(t, setting["horizon"], setting["origins"]) for t in long_enough.values()
    )
    for (series, target), evaluation in zip(long_enough.items(), evaluations, strict=True):
        view = outputs.labelled(series=series)
        view.add("forecasts", evaluation.forecasts)
        for (model, reason), failed in evaluation.failures.groupby(["model", "reason"]):
            row = {"test": "fit", "subject": model, "statistic": len(failed), "conclusion": f"left out: {reason}"}
            view.add("diagnostics", [row])
            view.finding("forecast_model_failed", f"{series}: {model}")
        known = known_at(target, len(target.logit) - 1)
        assert known is not None
        if target.logit.tail(len(known.y)).isna().any():
            view.finding("forecast_gap_bridged", series)
        with warnings.catch_warnings(action="ignore"):
            view.add("diagnostics", [*_unit_roots(known), *_relations(known)])
        _respond(view, series, target, predictors, scenarios[scenarios["owner"] == series])
    return outputs


def _unit_roots(known: Information) -> list[dict[str, Any]]:
    rows = []
    for subject, values in (("level", known.y), ("change", np.diff(known.y))):
        for name, test in TESTS.items():
            try:
                result = test(values)
            except (InfeasibleTestException, np.linalg.LinAlgError, ValueError):
                rows.append({"test": name, "subject": subject, "conclusion": "cannot be computed"})
                continue
            is_rejected = result.statistic < result.critical_value
            conclusion = "a unit root is rejected" if is_rejected else "a unit root is not rejected"
            rows.append({"test": name, "subject": subject, "conclusion": conclusion, **vars(result)})
    return rows


def _relations(known: Information) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = [
        {
            "test": "granger",
            "subject": name,
            "p_value": p,
            "conclusion": "chosen" if name in known.chosen else "not chosen",
        }
        for name, p in known.p_values.items()
    ]
    levels = np.column_stack([known.y, known.partners])
    for restricted in _RESTRICTED_TERMS if levels.shape[1] > 1 else ():
        for rank, statistic in enumerate(johansen(levels, restricted)[0]):
            row = {"test": f"johansen_trace_{restricted}", "subject": f"rank {rank}", "statistic": statistic}
            if restricted == "none":
                critical = c_sjt(levels.shape[1] - rank, 0)[1]
                row |= {
                    "critical_value": critical,
                    "conclusion": "rejected" if statistic > critical else "not rejected",
                }
            rows.append(row)
    return rows


def _respond(outputs: Outputs, series: str, target: Target, predictors: pd.DataFrame, scenarios: pd.DataFrame) -> None:
    year = target.periods_a_year
    rows = predictors[predictors["period_months"] == 12 // year]
    for scenario, path in scenarios.groupby("scenario"):
        departures = path.pivot_table("departure", "step", "variable")
        calendar = pd.date_range(rows["period"].min(), rows["period"].max(), freq=f"{12 // year}MS")
        directions = dict(path.dropna()[["variable", "direction"]].to_numpy())
        link = fit_link(target.logit, wide(rows, "variable", "state", calendar)[departures.columns], directions, year)
        table = pd.DataFrame({"horizon": departures.index, "impact": impact(link, departures, year)})
        outputs.add("impacts", table, scenario=scenario)
        for variable, term in link.items():
            row = {"test": "response", "subject": variable, "statistic": term.t_statistic, "p_value": term.p_value}
            outputs.add("diagnostics", [row], conclusion=f"{term.conclusion} in scenario {scenario}")
            if term.is_against_direction:
                outputs.finding("forecast_slope_zeroed", f"{series}: {variable}")
        if table["impact"].isna().any():
            outputs.finding("forecast_scenario_no_link", f"{series}: {scenario}")
        elif not any(term.is_clear for term in link.values()):
            outputs.finding("forecast_link_weak", f"{series}: {scenario}")
