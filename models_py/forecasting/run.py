"""Test, evaluate and forecast every series."""

import warnings
from collections.abc import Hashable, Iterator
from typing import Any, Literal

import numpy as np
import pandas as pd
from arch.utility.exceptions import InfeasibleTestException
from joblib import Parallel, delayed, effective_n_jobs
from statsmodels.tsa.coint_tables import c_sjt

from models_py.arrays import Floats
from models_py.forecasting.conditional import Response, past_year_mean, scenario_departures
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
        _respond(view, target, predictors, scenarios[scenarios["series"] == series])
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


def _conditions(predictors: pd.DataFrame, periods_a_year: int) -> pd.DataFrame:
    """The past year's mean of each predictor's `condition`, on its own unbroken calendar."""
    rows = predictors[predictors["period_months"] == 12 // periods_a_year]
    if rows.empty:
        return pd.DataFrame()
    calendar = pd.date_range(rows["period"].min(), rows["period"].max(), freq=f"{12 // periods_a_year}MS")
    return past_year_mean(wide(rows, "variable", "condition", calendar), periods_a_year)


def scenario_responses(
    y: pd.Series, predictors: pd.DataFrame, scenarios: pd.DataFrame, periods_a_year: int, has_lag: bool, stride: int = 1
) -> Iterator[tuple[Hashable, Response, pd.Index, Floats]]:
    """Each scenario that can be linked to `y`, with the link, its steps and its impact at each.

    `y` has one value for every `stride` periods of the scenarios.
    """
    if scenarios.empty:
        return
    conditions = _conditions(predictors, periods_a_year)
    for scenario, path in scenarios.groupby("scenario"):
        departures = scenario_departures(path, periods_a_year).iloc[stride - 1 :: stride]
        if response := Response.fit(y, conditions.reindex(columns=departures.columns), has_lag):
            yield scenario, response, departures.index, response.impact(departures)


def _respond(outputs: Outputs, target: Target, predictors: pd.DataFrame, scenarios: pd.DataFrame) -> None:
    responses = scenario_responses(target.logit, predictors, scenarios, target.periods_a_year, has_lag=True)
    for scenario, response, steps, impact in responses:
        outputs.add("impacts", pd.DataFrame({"horizon": steps, "impact": impact}), scenario=scenario)
        for variable, t_statistic in response.t_statistics.items():
            conclusion = f"{'clear' if abs(t_statistic) > 2 else 'weak'} link in scenario {scenario}"
            row = {"test": "response", "subject": variable, "statistic": t_statistic, "conclusion": conclusion}
            outputs.add("diagnostics", [row])
