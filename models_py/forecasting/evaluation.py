"""Forecast from each of a series' last origins, with only what was known at each."""

import warnings
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import expit

from models_py.arrays import Floats
from models_py.forecasting.combinations import COMBINATIONS, Anchor, combine, mean_squares
from models_py.forecasting.damped_trend import changes_ahead, damped_trend_errors
from models_py.forecasting.information import Information, Target, known_at
from models_py.forecasting.models import MODELS, NotApplicableError
from models_py.forecasting.time_varying import forecast_time_varying

SINGLE_MODELS = (*MODELS, "time_varying")
_TREND = SINGLE_MODELS.index("damped_trend")
# Weights rest on this many of the latest errors at each horizon.
RECORD = 24
_COVERAGE = 0.7
# A change of the odds by a factor of 150 is a fit gone wrong.
_MAX_CHANGE = 5


@dataclass(frozen=True)
class Evaluation:
    """forecasts: origin, horizon, model, forecast, lower, upper, as rates. failures: origin, model, reason."""

    forecasts: pd.DataFrame
    failures: pd.DataFrame


def forecast_singly(known: Information, horizon: int) -> tuple[Floats, Floats, dict[str, str]]:
    """Logits (horizons, SINGLE_MODELS) with NaN for a model that failed, the time-varying band, and the reasons."""
    logits, band, failures = np.full((horizon, len(SINGLE_MODELS)), np.nan), np.full((2, horizon), np.nan), {}
    for place, name in enumerate(SINGLE_MODELS):
        try:
            with warnings.catch_warnings(action="ignore"):
                if name in MODELS:
                    values = MODELS[name](known, horizon)
                else:
                    drifting = forecast_time_varying(known.y, known.chosen.to_numpy(), horizon)
                    values, band = drifting.median, np.array([drifting.lower, drifting.upper])
        except (NotApplicableError, np.linalg.LinAlgError, ValueError) as error:
            failures[name] = str(error).partition("\n")[0]
            continue
        if np.isrealobj(values) and (np.abs(values - known.y[-1]) < _MAX_CHANGE).all():
            logits[:, place] = values
        else:
            failures[name] = "its forecast is not finite, or explodes"
    return logits, band, failures


def _half_widths(errors: list[Floats], mse: Floats) -> Floats:
    """(horizons, models): the damped trend's band, scaled by each model's recent RMSE over the trend's.

    It holds 70% of the trend's recent errors and 70% of all of them, so that calm years do not hide a past crisis.
    """
    widths = [max(np.quantile(np.abs(part), _COVERAGE) for part in (each, each[-RECORD:])) for each in errors]
    return np.asarray(np.array(widths)[:, None] * np.sqrt(mse / mse[:, [_TREND]]))


def evaluate(target: Target, horizon: int, origins: int) -> Evaluation:
    """The last period, and the `origins` before it. Earlier ones are run too, to give the first a record."""
    y, count = target.logit.to_numpy(float), len(target.logit)
    steps, lead = np.arange(1, horizon + 1), RECORD + horizon
    # Padded by `lead` origins at the front, so that every record has the same length.
    changes = np.full((lead + count, horizon, len(SINGLE_MODELS)), np.nan)
    actual = np.vstack([np.full((lead, horizon), np.nan), changes_ahead(y, horizon)])
    tables, failed = [], []
    for origin in range(max(count - 1 - origins - lead, 0), count):
        known = known_at(target, origin)
        if known is None:
            continue
        logits, band, failures = forecast_singly(known, horizon)
        now = changes[lead + origin] = logits - y[origin]
        if origin < count - 1 - origins:
            continue
        # A forecast h periods ahead is judged only h periods later.
        record = (lead + origin - steps - np.arange(RECORD)[:, None], steps - 1)
        errors = damped_trend_errors(known.y, known.periods_a_year, horizon)
        anchor = Anchor(_TREND, np.sqrt([np.mean(each**2) for each in errors]))
        combined, variances = combine(
            now, changes[record], actual[record], None if "damped_trend" in failures else anchor
        )
        centre = y[origin] + np.hstack([now, combined])
        width = _half_widths(errors, np.hstack([mean_squares(changes[record], actual[record]), variances]))
        lower, upper = centre - width, centre + width
        lower[:, len(MODELS)], upper[:, len(MODELS)] = band
        table = {
            "origin": target.logit.index[origin],
            "horizon": np.repeat(steps, centre.shape[1]),
            "model": np.tile([*SINGLE_MODELS, *COMBINATIONS], horizon),
            **{
                name: expit(values).ravel()
                for name, values in (("forecast", centre), ("lower", lower), ("upper", upper))
            },
        }
        tables.append(pd.DataFrame(table))
        failed += [(target.logit.index[origin], *failure) for failure in failures.items()]
    forecasts = pd.concat(tables, ignore_index=True).dropna(subset="forecast") if tables else pd.DataFrame()
    return Evaluation(forecasts, pd.DataFrame(failed, columns=["origin", "model", "reason"]))
