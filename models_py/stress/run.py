"""Fit the four models and run the paper's simulation exercises."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats
from scipy.special import expit

from models_py.arrays import Floats
from models_py.outputs import Outputs
from models_py.stress.autoregression import Autoregression
from models_py.stress.reporting import report_model, report_specification, report_stationarity
from models_py.stress.simulation import Start, simulate, summarise
from models_py.stress.specification import Choices, specify

_SENSITIVITY_POINTS = 9
# Exercises that need many runs, and no far tail, use fewer paths.
_FEWER_PATHS = 20_000


@dataclass(frozen=True)
class _History:
    """Rows are periods. `fitted` is `observed` with NaN in the periods that are left out."""

    names: list[str]
    periods: pd.Index
    observed: Floats
    fitted: Floats
    logits: Floats

    def start(self, model: Autoregression, period: int) -> Start | None:
        reach = max(model.lags, model.delay)
        recent = self.observed[max(period + 1 - reach, 0) : period + 1]
        return Start(recent, self.logits[period]) if len(recent) == reach and np.isfinite(recent).all() else None


def stress_test(settings: pd.DataFrame, series: pd.DataFrame, scenarios: pd.DataFrame) -> Outputs:
    """`series` has a row for every period and variable; `scenarios` one for each value that a scenario gives."""
    outputs = Outputs()
    setting: dict[Any, Any] = settings.astype(object).where(settings.notna(), None).to_dict("records")[0]
    names = list(series.sort_values("position")["variable"].unique())
    rate = series[series["position"] == 0].set_index("period").sort_index()
    observed = (
        series.pivot_table("value", "period", "variable", dropna=False).reindex(rate.index)[names].to_numpy(float)
    )
    fitted = np.where(rate["is_fitted"].to_numpy()[:, None], observed, np.nan)
    history = _History(names, rate.index, observed, fitted, rate["level"].to_numpy(float))
    given = {key: setting[key] for key in ("lags", "delay", "criterion", "min_regime_share")}
    choices = Choices(names.index(setting["threshold"]), **given)

    found = specify(fitted, choices)
    if found is None:
        outputs.finding("stress_too_short", f"{np.isfinite(fitted).all(axis=1).sum()} complete periods")
        outputs.add(
            "diagnostics",
            [{"test": "sample", "conclusion": "too short, or a variable is constant: no model is fitted"}],
        )
        return outputs
    report_stationarity(outputs, fitted, names)
    report_specification(outputs, found, rate.index)
    origin = rate.index.get_loc(setting["origin"])
    assert isinstance(origin, int)
    for name, model in found.models.items():
        report_model(outputs, name, model, names, setting["horizon"])
        if start := history.start(model, origin):
            exercises = _Exercises(outputs.labelled(model=name), model, start, names, setting)
            exercises.scenarios(scenarios)
            exercises.shocks()
            exercises.sensitivity(fitted, choices.switch_column)
        else:
            outputs.finding("stress_no_start", name)
    past = [rate.index.searchsorted(day, side="right") - 1 for day in settings["backtest_from"].iloc[0]]
    for period in past or [origin - setting["horizon"]]:
        _backtest(outputs, history, choices, int(period), setting)
    return outputs


@dataclass(frozen=True)
class _Exercises:
    """Every run has the same seed, so that differences between them are not noise."""

    outputs: Outputs
    model: Autoregression
    start: Start
    names: list[str]
    setting: dict[str, Any]

    def _simulate(self, paths: int, start: Start | None = None, **conditions: Floats) -> Floats:
        horizon, seed = self.setting["horizon"], self.setting["seed"]
        return simulate(self.model, start or self.start, horizon, paths, seed, **conditions)

    def _publish(self, scenario: str, **conditions: Floats) -> None:
        table = summarise(self._simulate(self.setting["paths"], None, **conditions))
        self.outputs.add("percentiles", table, scenario=scenario)

    def scenarios(self, scenarios: pd.DataFrame) -> None:
        self._publish("base")
        for scenario, rows in scenarios.groupby("scenario"):
            given = np.full((self.setting["horizon"], len(self.names)), np.nan)
            given[rows["step"] - 1, [self.names.index(name) for name in rows["variable"]]] = rows["value"]
            self._publish(str(scenario), given=given)

    def shocks(self) -> None:
        """Tables 9 and 10: a year of shocks to one variable, whose sum is as bad as one year in a hundred."""
        year = 12 // self.setting["period_months"]
        for column, name in enumerate(self.names[1:], 1):
            shocks = np.full((self.setting["horizon"], len(self.names)), np.nan)
            shocks[:year, column] = stats.norm.ppf(0.99) / np.sqrt(year)
            sign = max((1, -1), key=lambda sign: self._simulate(2000, shocks=sign * shocks)[-1].mean())
            self._publish(f"shock_{name}", shocks=sign * shocks)
            row = {"test": "shock", "variable": name, "statistic": sign * shocks[0, column]}
            self.outputs.add("diagnostics", [row], conclusion=f"a {'rise' if sign > 0 else 'fall'} is adverse")

    def sensitivity(self, fitted: Floats, column: int) -> None:
        """Table 8: start with every variable at its mean, but for the threshold variable."""
        year = 12 // self.setting["period_months"]
        for value in np.linspace(np.nanmin(fitted[:, column]), np.nanmax(fitted[:, column]), _SENSITIVITY_POINTS):
            recent = np.tile(np.nanmean(fitted, axis=0), (len(self.start.recent), 1))
            recent[:, column] = value
            logits = self._simulate(_FEWER_PATHS, Start(recent, self.start.logit))
            for horizon in sorted({min(year, len(logits)), len(logits)}):
                table = summarise(logits[horizon - 1 : horizon]).query("0.5 <= percentile <= 0.99")
                self.outputs.add("sensitivity", table, horizon=horizon, start_value=value)


def _backtest(outputs: Outputs, history: _History, choices: Choices, origin: int, setting: dict[str, Any]) -> None:
    """Table 7, but refitted on what was known at the origin. The paper keeps its full-sample fit."""
    found = specify(history.fitted[: origin + 1], choices) if origin > 0 else None
    actual = history.logits[origin + 1 : origin + 1 + setting["horizon"]]
    if found is None or not len(actual):
        outputs.finding("stress_no_backtest")
        return
    for name, model in found.models.items():
        if start := history.start(model, origin):
            logits = simulate(model, start, len(actual), _FEWER_PATHS, setting["seed"])
            table = pd.DataFrame(expit(np.quantile(logits, [0.5, 0.95, 0.99], axis=1)).T)
            table = table.set_axis(["median_rate", "rate_95", "rate_99"], axis=1).assign(
                horizon=range(1, len(actual) + 1),
                actual_rate=expit(actual),
                mean_rate=expit(logits).mean(axis=1),
                probability_above=(logits > actual[:, None]).mean(axis=1),
            )
            outputs.add("backtests", table.dropna(), model=name, origin=history.periods[origin])
