"""The first release's link from a scenario to a series: a regression of levels. `fit_link` regresses changes."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from models_py.arrays import Floats, least_squares, with_constant

__all__ = ["Response", "past_year_mean", "scenario_departures"]

_MAX_VARIABLES = 3
_ROWS_PER_TERM = 3
_MAX_PERSISTENCE = 0.98


@dataclass(frozen=True)
class Response:
    """`slopes` is the effect of each variable that BIC kept; the first is kept regardless."""

    slopes: dict[str, float]
    t_statistics: dict[str, float]
    persistence: float

    @classmethod
    def fit(cls, y: pd.Series, conditions: pd.DataFrame, has_lag: bool) -> "Response | None":
        """None if no variable shares enough periods with the series."""
        table = conditions.reindex(y.index)
        fixed = y.shift().to_numpy(float)[:, None] if has_lag else np.zeros((len(y), 0))
        has_target = np.isfinite(np.column_stack([y, fixed])).all(axis=1)
        table = table.loc[:, table[has_target].count() >= 0.8 * table[has_target].count().max()]
        is_complete = has_target & table.notna().all(axis=1).to_numpy()
        table, target, count = table[is_complete], y.to_numpy(float)[is_complete], int(is_complete.sum())

        def design(names: list[str]) -> Floats:
            return with_constant(np.hstack([fixed[is_complete], table[names].to_numpy(float)]))

        def bic(names: list[str]) -> float:
            squares = (least_squares(design(names), target)[1] ** 2).sum()
            return float(count * np.log(max(squares, 1e-300)) + np.log(count) * len(names))

        chosen: list[str] = []
        while len(chosen) < _MAX_VARIABLES and count >= _ROWS_PER_TERM * (len(chosen) + 2 + has_lag):
            scores = {n: bic([*chosen, n]) for n in table.columns if n not in chosen and table[n].nunique() > 1}
            if not scores or (chosen and min(scores.values()) >= bic(chosen)):
                break
            chosen.append(min(scores, key=scores.__getitem__))
        if not chosen:
            return None
        coefficients, residuals = least_squares(design(chosen), target)
        variance = max(float(residuals @ residuals), 1e-300) / (count - len(coefficients))
        t_statistics = coefficients / np.sqrt(variance * (np.linalg.pinv(design(chosen)) ** 2).sum(axis=1))
        return cls(
            dict(zip(chosen, coefficients[1 + has_lag :], strict=True)),
            dict(zip(chosen, t_statistics[1 + has_lag :], strict=True)),
            float(np.clip(coefficients[1], 0, _MAX_PERSISTENCE)) if has_lag else 0.0,
        )

    def impact(self, departures: pd.DataFrame) -> Floats:
        """The series' distance from its base at each step, given the conditions' distance from theirs."""
        push = departures[list(self.slopes)].to_numpy(float) @ np.array(list(self.slopes.values()))
        return np.asarray(lfilter([1], [1, -self.persistence], push))


def past_year_mean(values: pd.DataFrame, periods_a_year: int) -> pd.DataFrame:
    return values.rolling(periods_a_year, min_periods=max(1, periods_a_year - 2)).mean()


def scenario_departures(path: pd.DataFrame, periods_a_year: int) -> pd.DataFrame:
    """From rows of step, variable and departure: how the past year's means differ from the base's at each step."""
    wide = path.pivot_table("departure", "step", "variable")
    return wide.rolling(periods_a_year, min_periods=1).sum() / periods_a_year
