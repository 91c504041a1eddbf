"""The fitted models as tables: coefficients, regimes, the threshold search and diagnostics."""

import warnings
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats
from statsmodels.tsa.stattools import adfuller

from models_py.arrays import Floats
from models_py.outputs import Outputs
from models_py.stress.autoregression import Autoregression
from models_py.stress.specification import Specification

LEVEL = 0.05


def _diagnose(outputs: Outputs, test: str, conclusion: str, **details: Any) -> None:
    outputs.add("diagnostics", [{"test": test, "conclusion": conclusion, **details}])


def report_stationarity(outputs: Outputs, data: Floats, names: list[str]) -> None:
    for name, column in zip(names, data.T, strict=True):
        with warnings.catch_warnings(action="ignore"):
            statistic, p_value, *_ = adfuller(column[np.isfinite(column)], autolag="BIC")
        conclusion = "stationary" if p_value < LEVEL else "a unit root is not rejected"
        _diagnose(outputs, "adf", conclusion, variable=name, statistic=statistic, p_value=p_value)
        if p_value >= LEVEL:
            outputs.finding("stress_not_stationary", name)


def report_specification(outputs: Outputs, found: Specification, periods: pd.Index) -> None:
    mtar = found.models.get("mtar1")
    for delay, test in found.linearity.items():
        conclusion = "linearity is rejected" if test.p_value < LEVEL else "linearity is not rejected"
        details = {"parameter": delay, "statistic": test.statistic, "p_value": test.p_value}
        _diagnose(outputs, "tsay", conclusion, is_chosen=bool(mtar and mtar.delay == delay), **details)
    for lags, bic in found.bic_by_lags.items():
        is_chosen = lags == found.models["var1"].lags
        _diagnose(
            outputs, "bic", "chosen" if is_chosen else "not chosen", parameter=lags, statistic=bic, is_chosen=is_chosen
        )
    if mtar is None:
        outputs.finding("stress_one_regime")
        _diagnose(
            outputs, "sample", "too short for two regimes: only var1 and var2 are fitted", statistic=len(found.rows.y)
        )
        return
    if mtar.delay not in found.linearity or found.linearity[mtar.delay].p_value >= LEVEL:
        outputs.finding("stress_linear")
    outputs.add("search", found.search.assign(is_chosen=found.search["threshold"] == mtar.threshold))
    regimes = pd.DataFrame(
        {
            "period": periods[found.rows.periods],
            "regime": np.where(found.rows.switch <= mtar.threshold, "low", "high"),
            "switch_value": found.rows.switch,
            "logit_change": found.rows.y[:, 0],
        }
    )
    outputs.add("regimes", regimes, threshold=mtar.threshold)
    for regime, change in regimes.groupby("regime")["logit_change"].mean().items():
        conclusion = "arrears rise on average" if change > 0 else "arrears fall on average"
        _diagnose(outputs, "direction", conclusion, regime=regime, statistic=change)


def report_model(outputs: Outputs, name: str, model: Autoregression, names: list[str], horizon: int) -> None:
    terms = ["constant", *(f"{series}_lag{lag}" for lag in range(1, model.lags + 1) for series in names)]
    for label, regime in model.regimes.items():
        view = outputs.labelled(model=name, regime=label)
        table = pd.MultiIndex.from_product([terms, names], names=["term", "equation"]).to_frame(index=False)
        table = table.assign(coefficient=regime.coefficients.ravel(), std_error=regime.std_errors.ravel()).dropna()
        view.add("coefficients", table, periods=len(regime.residuals))
        pairs = pd.MultiIndex.from_product([names, names], names=["variable", "other_variable"]).to_frame(index=False)
        view.add("covariances", pairs.assign(covariance=regime.covariance.ravel()))
        responses = regime.impulse_responses(horizon)
        cells = pd.MultiIndex.from_product([range(horizon + 1), names, names], names=["horizon", "response", "impulse"])
        view.add("responses", cells.to_frame().assign(value=responses.ravel(), cumulative=responses.cumsum(0).ravel()))
        is_stable = regime.largest_root < 1
        _diagnose(view, "stability", "stable" if is_stable else "explosive", statistic=regime.largest_root)
        if not is_stable:
            outputs.finding("stress_explosive", f"{name} {label}")
    standardised = np.vstack([r.residuals / np.sqrt(np.diag(r.covariance)) for r in model.regimes.values()])
    for series, residuals in zip(names, standardised.T, strict=True):
        for test, result in (("jarque_bera", stats.jarque_bera(residuals)), ("shapiro_wilk", stats.shapiro(residuals))):
            conclusion = "residuals are not normal" if result.pvalue < LEVEL else "normality is not rejected"
            details = {"variable": series, "statistic": result.statistic, "p_value": result.pvalue}
            _diagnose(outputs, test, conclusion, model=name, **details)
    if stats.jarque_bera(standardised[:, 0]).pvalue < LEVEL:
        outputs.finding("stress_not_normal", name)
