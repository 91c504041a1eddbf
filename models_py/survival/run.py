"""Fit each portfolio's models, and lay their results out as tables."""

from dataclasses import fields
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from models_py.outputs import Outputs
from models_py.survival.approved import as_json
from models_py.survival.bins import Bins
from models_py.survival.calibration import c_index
from models_py.survival.cox import log_rank
from models_py.survival.encoding import common_levels, dummies
from models_py.survival.horizons import STRATEGIES
from models_py.survival.sample import Sample, pivot_drivers
from models_py.survival.suite import Options, Suite, survival_rows

SCORED_AGES = (3, 6, 12, 24, 36)
_IMPORTANCE_EPISODES = 2000
_QUARTILES = [0.25, 0.75]


def fit_portfolios(
    settings: pd.DataFrame,
    episodes: pd.DataFrame,
    drivers: pd.DataFrame,
    recoveries: pd.DataFrame,
    residuals: pd.DataFrame,
    states: pd.DataFrame,
) -> Outputs:
    """`episodes` and `recoveries` have a `design`: `by_loan`, or `by_time` for the out-of-time test."""
    outputs = Outputs()
    for (portfolio, design), members in episodes.sort_values("episode_id").groupby(["portfolio", "design"]):
        setting = settings[settings["portfolio"] == portfolio].to_dict("records")[0]
        members = members.set_index("episode_id")

        def own(rows: pd.DataFrame, ids: pd.Index = members.index) -> pd.DataFrame:
            return rows[rows["episode_id"].isin(ids)]

        sample = Sample(
            members,
            pivot_drivers(own(drivers), members.index),
            own(recoveries[recoveries["design"] == design])
            .sort_values(["episode_id", "month", "is_event"])
            .set_index("episode_id"),
            own(residuals, members.index[members["is_closed"]])
            .sort_values(["episode_id", "month"])
            .set_index("episode_id"),
            setting["max_workout_months"],
            own(states).set_index("episode_id"),
        )
        options = Options(**{field.name: setting[field.name] for field in fields(Options)})
        suite = Suite(sample.where(members["split"] == "train"), options)
        view = outputs.labelled(portfolio=portfolio)
        if design == "by_time":
            _predictions(view, suite, sample.where(members["split"] == "out_of_time"))
            continue
        test = sample.where(members["split"] == "test")
        state_names = list(sample.states.columns.drop("month"))
        view.add("parameters", [{"parameters": as_json(suite.selection.trees, state_names, suite.multistate)}])
        _predictions(view, suite, sample)
        _drivers(view, suite, test)
        _coefficients(view, suite)
        _curves(view, suite, sample.where(members["split"] != "unsampled"))
        _episode_curves(view, suite, sample.where(members["has_own_curve"]))
        _curve_bands(view, suite, test)
        _horizons(view, suite, test)
        _residuals(view, suite, test, sample.where(~members["is_closed"]))
    return outputs


def _predictions(outputs: Outputs, suite: Suite, sample: Sample) -> None:
    calibrations = suite.calibrations()
    splits = sample.episodes["split"].to_numpy()
    if not calibrations and "train" in splits:
        outputs.finding("not_calibrated")
    for model, predicted in suite.predict(sample).items():
        calibrated = calibrations[model](predicted) if calibrations else np.nan
        table = {"episode_id": sample.episodes.index, "split": splits, "predicted_lgd": predicted}
        outputs.add("predictions", pd.DataFrame(table).assign(calibrated_lgd=calibrated), model=model)
        for split in sorted(set(splits)):
            is_scored = (splits == split) & ~np.isnan(sample.lgd)
            concordance = c_index(sample.lgd[is_scored], predicted[is_scored].round(9))
            outputs.add("concordance", [{"model": model, "split": split, "c_index": concordance}])


def _drivers(outputs: Outputs, suite: Suite, test: Sample) -> None:
    selection = suite.selection
    if not selection.linear.codings:
        outputs.finding("no_driver_selected")
    importance = _permutation_importance(suite, test.where(np.arange(len(test)) < _IMPORTANCE_EPISODES))
    outputs.add("drivers", selection.report.assign(importance=lambda rows: rows["driver"].map(importance)))
    for driver, coding in selection.linear.codings.items():
        if isinstance(coding, Bins):
            table = coding.table.assign(bin=coding.table.index + 1)
            outputs.add("bins", table[table["episodes"] > 0], driver=driver)


def _permutation_importance(suite: Suite, test: Sample) -> dict[str, float]:
    """How much the forest's squared error on test episodes grows when one driver is shuffled."""
    if not len(test):
        return {}
    rng, month = np.random.default_rng(suite.options.seed), suite.lgd_month("forest")

    def error(drivers: pd.DataFrame) -> float:
        predicted = suite.forest.curves(suite.selection.trees(drivers), slice(month, month + 1))[:, 0]
        return float(np.mean((predicted - test.lgd) ** 2))

    def shuffled(name: str) -> pd.DataFrame:
        drivers = test.drivers.copy()
        drivers[name] = drivers[name].iloc[rng.permutation(len(test))].set_axis(drivers.index)
        return drivers

    base = error(test.drivers)
    return {
        name: float(np.mean([error(shuffled(name)) for _ in range(3)])) - base for name in suite.selection.trees.codings
    }


def _coefficients(outputs: Outputs, suite: Suite) -> None:
    outputs.add("coefficients", suite.ols.coefficients.reset_index(), model="ols")
    outputs.add("coefficients", suite.logit.coefficients.reset_index(), model="logit")
    cox = suite.cox
    z = cox.coefficients / np.where(cox.std_errors > 0, cox.std_errors, np.nan)
    table = {
        "term": suite.terms(suite.train).columns,
        "coefficient": cox.coefficients,
        "std_error": cox.std_errors,
        "p_value": 2 * stats.norm.sf(np.abs(z)),
        "proportionality_p_value": cox.proportionality_p_values,
    }
    outputs.add("coefficients", pd.DataFrame(table), model="cox")
    outputs.add("tuning", suite.tuning)


def _curves(outputs: Outputs, suite: Suite, sample: Sample) -> None:
    segments = sample.episodes["segment"]
    for model, curves in suite.curves(sample).items():
        for segment in ["(all)", *sorted(set(segments))]:
            mean = curves[((segments == segment) | (segment == "(all)")).to_numpy()].mean(axis=0)
            table = pd.DataFrame({"months_in_default": range(len(mean)), "unrecovered_share": mean})
            outputs.add("curves", table, model=model, segment=segment)
    for grouping in ("segment", "entity", "outcome"):
        column = sample.episodes[grouping].astype(object)
        if len(levels := common_levels(column)) > 1:
            statistic, freedom, p_value = log_rank(survival_rows(sample, dummies(column, levels).to_numpy()))
            row = {"grouped_by": grouping, "statistic": statistic, "degrees_of_freedom": freedom, "p_value": p_value}
            outputs.add("log_rank", [row])


def _episode_curves(outputs: Outputs, suite: Suite, sample: Sample) -> None:
    if not len(sample):
        return
    cells = pd.MultiIndex.from_product([sample.episodes.index, range(sample.max_months + 1)])
    keys = cells.to_frame(index=False, name=["episode_id", "months_in_default"])
    trees = suite.forest.tree_curves(suite.selection.trees(sample.drivers))
    lower, upper = np.hstack([np.quantile(curves, _QUARTILES, axis=0) for curves in trees])
    spreads = {"cox": keys, "forest": keys.assign(trees_lower_quartile=lower, trees_upper_quartile=upper)}
    for model, curves in suite.curves(sample).items():
        outputs.add("episode_curves", spreads[model].assign(unrecovered_share=curves.ravel()), model=model)


def _curve_bands(outputs: Outputs, suite: Suite, test: Sample) -> None:
    if not len(test):
        return
    for model, curves in suite.curves(test).items():
        lower, upper = np.quantile(curves, _QUARTILES, axis=0)
        table = pd.DataFrame({"mean_share": curves.mean(axis=0), "lower_quartile": lower, "upper_quartile": upper})
        outputs.add("curve_bands", table.reset_index(names="months_in_default"), model=model, sample_size=len(test))


def _horizons(outputs: Outputs, suite: Suite, test: Sample) -> None:
    terms = suite.terms(test).to_numpy()
    for model, curves in suite.curves(test).items():
        horizons = suite.horizons[model]
        for strategy in STRATEGIES:
            table = pd.DataFrame({"episode_id": test.episodes.index, "lgd": horizons.read(strategy, curves, terms)})
            outputs.add("horizons", table, model=model, strategy=strategy, parameter=horizons.parameter(strategy))


def _residuals(outputs: Outputs, suite: Suite, test: Sample, in_default: Sample) -> None:
    """Residual LGD of test episodes at past ages, to score, and of open ones at their age now."""
    cases = [("residuals_now", in_default, in_default.episodes["age"].to_numpy(np.int64))]
    for age in SCORED_AGES:
        lasting = test.where(test.episodes["age"] > age)
        cases.append(("residuals_then", lasting, np.full(len(lasting), age)))
    for name, sample, ages in cases:
        keys: dict[str, Any] = {"episode_id": sample.episodes.index, "months_in_default": ages}
        if name == "residuals_then":  # For today's loans, the saved model is applied.
            outputs.add(name, suite.outlook(sample, ages).assign(**keys), model="multistate")
        for model, curves in suite.curves(sample).items():
            outputs.add(name, pd.DataFrame(keys).assign(lgd=suite.horizons[model].residual(curves, ages)), model=model)
