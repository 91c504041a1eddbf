"""Estimation: fit each portfolio's projection from what was known at each origin, and give it as JSON."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from models_py.outputs import Outputs
from models_py.projection.assumptions import CURRENT
from models_py.projection.economy import Economy
from models_py.projection.frames import rows_of
from models_py.projection.model import Model
from models_py.projection.parameters import Fitted
from models_py.projection.severity import fit_severities
from models_py.projection.terms import Driver, learn_drivers
from models_py.projection.transitions import fit_chains


def fit_portfolios(
    origins: pd.DataFrame, periods: pd.DataFrame, episodes: pd.DataFrame, segments: pd.DataFrame, macro: pd.DataFrame
) -> Outputs:
    """`origins` has a portfolio's settings on each row, and `macro` each series' state by month."""
    outputs = Outputs()
    for portfolio, own_origins in origins.groupby("portfolio"):
        own_periods, own_episodes, own_segments = (
            rows_of(table, "portfolio", portfolio) for table in (periods, episodes, segments)
        )
        described, excluded = own_periods if len(own_periods) else own_episodes, own_origins["exclude_drivers"].iloc[0]
        drivers = learn_drivers(described["drivers"], excluded) if len(described) else []
        ratios = dict(zip(own_segments["segment"], own_segments["recovery_ratio"], strict=True))
        for setting in own_origins.to_dict("records"):
            origin = setting["origin_number"]
            fitted = fit_at(
                own_periods[own_periods["month_number"] < origin],
                rows_of(own_episodes, "origin_number", origin),
                ratios,
                macro[macro["series"].isin(setting["series"])],
                drivers,
                setting,
            )
            row = {"origin_number": origin, "is_today": setting["is_today"], "parameters": fitted.as_json()}
            outputs.add("parameters", [row], portfolio=portfolio)
    return outputs


def fit_at(
    periods: pd.DataFrame,
    episodes: pd.DataFrame,
    recovery_ratios: Mapping[Hashable, float],
    macro: pd.DataFrame,
    drivers: list[Driver],
    setting: Mapping[Any, Any],
) -> Fitted:
    """`recovery_ratios` has every segment that needs a model."""
    origin, step, unpaid = (int(setting[name]) for name in ("origin_number", "step_months", "unpaid_months"))
    base = Economy.base(macro, setting["collateral_index"], origin, CURRENT.longest_life + CURRENT.workout_months)
    segments = list(recovery_ratios)
    severities = fit_severities(episodes, drivers, base, segments, recovery_ratios)
    models = {
        segment: Model(chain, severities[segment].get(0), drivers, step, unpaid)
        for segment, chain in fit_chains(periods, drivers, base, segments, step).items()
    }
    since = np.concatenate([periods["month_number"], episodes["month_number"]]).min(initial=origin)
    return Fitted(base, models, severities, drivers, int(since), origin, unpaid)
