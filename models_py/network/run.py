"""Choose, score and run each portfolio's network."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from models_py.arrays import Booleans, Floats
from models_py.network.cohorts import INPUTS, Cohorts
from models_py.network.layers import ARCHITECTURES
from models_py.network.learners import Learner, mean_curve
from models_py.network.response import unemployment_slopes
from models_py.outputs import Outputs

MIN_YEARS = 5
_TEST_SHARE = 0.18
_FIRST_SLOPE, _SLOPES = 0.2, [number / 10 for number in range(10)]


@dataclass(frozen=True)
class _Choice:
    learner: Learner
    architecture: str
    slope_of: dict[str, float]

    def predict(self, knowns: list[Booleans], keys: pd.DataFrame, x: Floats) -> Floats:
        """(knowns, rows, months), each row from the network with its entity's slope."""
        own = [self.slope_of.get(entity, _FIRST_SLOPE) for entity in keys["entity"]]
        slopes = sorted(set(own))
        curves = self.learner.predict(self.architecture, slopes, knowns, keys, x)
        return curves[:, [slopes.index(slope) for slope in own], np.arange(len(x))]


def fit_networks(settings: pd.DataFrame, inputs: pd.DataFrame, targets: pd.DataFrame) -> Outputs:
    """Rows of `inputs` without a scenario are history; those of the base are to be forecast."""
    outputs = Outputs()
    for portfolio, rows in inputs.groupby("portfolio"):
        view, setting = outputs.labelled(portfolio=portfolio), settings[settings["portfolio"] == portfolio].iloc[0]
        history = rows[rows["scenario"].isna()]
        if history["default_year"].nunique() < MIN_YEARS:
            continue
        cohorts = Cohorts.of(history, targets[targets["portfolio"] == portfolio])
        years = cohorts.keys["default_year"].to_numpy()
        distinct = np.unique(years)
        tested = np.random.default_rng(setting["seed"]).permutation(distinct)[: round(_TEST_SHARE * len(distinct))]
        knowns = [~np.isin(years, tested), *(years != year for year in distinct)]

        choices = {
            name: _choose(view, Learner(cohorts, name, setting["seed"]), knowns[0]) for name in ("adam", "paper")
        }
        predictions = {
            f"network_{name}": choice.predict(knowns, cohorts.keys, cohorts.x) for name, choice in choices.items()
        }
        predictions["mean_curve"] = np.array([mean_curve(cohorts, is_known) for is_known in knowns])
        predictions["ridge"] = np.array([choices["adam"].learner.ridge(is_known).fitted for is_known in knowns])
        for model, curves in predictions.items():
            left_out = curves[1 + np.searchsorted(distinct, years), np.arange(len(years))]
            for split, predicted, is_scored in (
                ("train", curves[0], knowns[0]),
                ("test", curves[0], ~knowns[0]),
                ("leave_one_year_out", left_out, years > 0),
            ):
                table = _long(cohorts.keys, cohorts.months, predicted).assign(
                    actual=cohorts.y.ravel(), weight=cohorts.weights.ravel()
                )
                view.add(
                    "validation", table[(cohorts.weights * is_scored[:, None]).ravel() > 0], model=model, split=split
                )
        _forecast(view, choices[setting["network_training"]], rows[rows["scenario"] == "base"])
    return outputs


def _long(keys: pd.DataFrame, months: list[int], curves: Floats) -> pd.DataFrame:
    repeated = keys.iloc[np.repeat(np.arange(len(keys)), len(months))]
    return repeated.assign(months_in_default=np.tile(months, len(keys)), elbe=curves.ravel())


def _choose(outputs: Outputs, learner: Learner, is_known: Booleans) -> _Choice:
    """The architecture at a slope of 0.2, then each entity's slope. The paper judges both on its training rows."""
    cohorts = learner.cohorts
    is_judged = is_known if learner.training == "paper" else ~is_known

    def errors(architecture: str, slopes: list[float]) -> Floats:
        curves = learner.predict(architecture, slopes, [is_known], cohorts.keys, cohorts.x)[0]
        return np.asarray((cohorts.weights * (curves - cohorts.y) ** 2).sum(axis=2))

    def best(step: str, entity: str, names: list[str], squares: Floats, rows: Booleans) -> int:
        mse = np.nan_to_num(squares[:, rows].sum(axis=1) / cohorts.weights[rows].sum(), nan=1)
        table = pd.DataFrame({"candidate": names, "mse": mse, "is_chosen": np.arange(len(mse)) == mse.argmin()})
        outputs.add("search", table, model=f"network_{learner.training}", step=step, entity=entity)
        return int(mse.argmin())

    names = list(ARCHITECTURES)
    architecture = names[
        best("architecture", "(all)", names, np.vstack([errors(n, [_FIRST_SLOPE]) for n in names]), is_judged)
    ]
    slope_of = {}
    if ARCHITECTURES[architecture]:
        squares = errors(architecture, _SLOPES)
        for entity in cohorts.keys["entity"][is_judged].unique():
            rows = is_judged & (cohorts.keys["entity"] == entity).to_numpy()
            slope_of[entity] = _SLOPES[best("slope", entity, list(map(str, _SLOPES)), squares, rows)]
    return _Choice(learner, architecture, slope_of)


def _forecast(outputs: Outputs, choice: _Choice, rows: pd.DataFrame) -> None:
    """The base's curves, and the slopes by which a scenario moves them."""
    if rows.empty:
        return
    cohorts = choice.learner.cohorts

    def predict(keys: pd.DataFrame, x: Floats) -> Floats:
        return np.asarray(choice.predict([np.ones(len(cohorts.x), bool)], keys, x)[0])

    rows = rows.sort_values(["entity", "default_year"])
    keys, x = rows[["entity", "default_year"]], rows[INPUTS].to_numpy(float)
    outputs.add("base", _long(keys, cohorts.months, predict(keys, x)))
    is_first = ~keys["entity"].duplicated().to_numpy()
    outputs.add("slopes", unemployment_slopes(cohorts, predict, keys[is_first], x[is_first]))
