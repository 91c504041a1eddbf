"""Estimation: fit each portfolio's projection from what was known at each origin, and give it as JSON."""

from collections.abc import Hashable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
import pandas as pd

from models_py.outputs import Outputs
from models_py.projection.assumptions import CURRENT
from models_py.projection.characteristics import learn_categories, learn_characteristics
from models_py.projection.cycle import proxy_link
from models_py.projection.economy import Economy
from models_py.projection.exposure import AtDefault, Drawing
from models_py.projection.frames import rows_of
from models_py.projection.migration import Migration
from models_py.projection.model import Cures, Model
from models_py.projection.parameters import Fitted
from models_py.projection.severity import fit_severities
from models_py.projection.terms import Driver, learn_drivers
from models_py.projection.transition_fits import TransitionFit


@dataclass(frozen=True)
class History:
    """The tables that SQL prepares for the fits, each with a `portfolio`. See `fit_projection.py` for their models."""

    periods: pd.DataFrame
    paths: pd.DataFrame
    approaches: pd.DataFrame
    episodes: pd.DataFrame
    segments: pd.DataFrame

    def of(self, portfolio: str) -> "History":
        return History(*(rows_of(getattr(self, table.name), "portfolio", portfolio) for table in fields(self)))

    def known_at(self, origin: int) -> "History":
        return History(
            self.periods[self.periods["month_number"] < origin],
            self.paths[self.paths["month_number"] <= origin],
            self.approaches[self.approaches["default_number"] <= origin],
            rows_of(self.episodes, "origin_number", origin),
            rows_of(self.segments, "origin_number", origin),
        )


def fit_portfolios(origins: pd.DataFrame, history: History, macro: pd.DataFrame) -> Outputs:
    """`origins` has a portfolio's settings on each row, and `macro` each series' state by month."""
    histories = {portfolio: history.of(portfolio) for portfolio in origins["portfolio"].unique()}

    def fit(setting: Mapping[Any, Any]) -> dict[str, Any]:
        try:
            fitted = fit_at(histories[setting["portfolio"]].known_at(setting["origin_number"]), macro, setting)
        except Exception as error:
            raise RuntimeError(f"the projection of the portfolio `{setting['portfolio']}` failed: {error!r}") from error
        return {key: setting[key] for key in ("portfolio", "origin_number", "is_today")} | {
            "parameters": fitted.as_json()
        }

    outputs = Outputs()
    with ThreadPoolExecutor(2) as threads:
        outputs.add("parameters", threads.map(fit, origins.to_dict("records")))
    return outputs


def fit_at(
    history: History, macro: pd.DataFrame, setting: Mapping[Any, Any], drivers: list[Driver] | None = None
) -> Fitted:
    """One portfolio at one origin. Its `drivers` are learnt from the history unless they are given."""
    origin, step, unpaid = (int(setting[name]) for name in ("origin_number", "step_months", "unpaid_months"))
    periods, excluded, depreciation = history.periods, setting["exclude_drivers"], setting["collateral_depreciation"]
    followed, months = macro[macro["series"].isin(setting["series"])], CURRENT.longest_life + CURRENT.workout_months
    base = Economy.base(followed, setting["collateral_index"], origin, months, excluded=setting["excluded_periods"])

    described = periods if len(periods) else history.episodes
    if drivers is None:
        drivers = learn_drivers(described["drivers"], excluded) if len(described) else []
    categories = [own for own in learn_categories(described, [d.name for d in drivers if not d.bounds]) if own.levels]
    drivers = [driver for driver in drivers if driver.bounds]
    characteristics = [*categories, *learn_characteristics(periods, list(setting["ratings"]), excluded, origin)]

    segments = history.segments.set_index("segment")
    ratios = dict(zip(segments.index, segments["recovery_ratio"], strict=True))
    severities = fit_severities(history.episodes, drivers, base, list(ratios), ratios, categories)
    migrations = {
        own.term: Migration.fit(history.paths, own, step)
        for own in characteristics
        if own.migrates and len(history.paths)
    }
    proxy = proxy_link(rows_of(macro, "series", setting["cycle_proxy"]).set_index("month_number")["state"], base)
    fit = TransitionFit(periods, base, list(ratios), step, drivers, characteristics, migrations, proxy, depreciation)
    models = {
        segment: Model(
            chain,
            severities[segment].get(0),
            drivers,
            step,
            unpaid,
            characteristics,
            _at_default(history.approaches, segment, origin),
            Cures(*segments.loc[[segment], ["cure_share", "months_to_return"]].fillna(0).to_numpy(float)[0]),
            depreciation,
        )
        for segment, chain in fit.chains().items()
    }
    since = np.concatenate([periods["month_number"], history.episodes["month_number"]]).min(initial=origin)
    return Fitted(
        base, models, severities, drivers, int(since), origin, unpaid, characteristics, depreciation, bool(proxy)
    )


def _at_default(approaches: pd.DataFrame, segment: Hashable, origin: int) -> AtDefault:
    """A segment with few defaults takes the portfolio's. Recent ones count more for what arrears add to a balance."""

    def cells(is_revolving: bool) -> pd.DataFrame:
        whole = rows_of(approaches, "is_revolving", is_revolving)
        own = rows_of(whole, "segment", segment)
        return own if own.groupby("months_band")["defaults"].sum().max() >= CURRENT.events_for_own_level else whole

    term, revolving = cells(False), cells(True)
    weights = 0.5 ** ((origin - term["default_number"]) / CURRENT.growth_half_life)
    growth = 1 + weights @ term["drawn"] / (weights @ term["balance"]) if len(term) else 1.0
    return AtDefault(float(growth), Drawing.fit(revolving) if len(revolving) else None)
