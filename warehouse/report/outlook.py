"""For validators: the challenger models, the forecasts and the stress test."""

import json
from itertools import cycle

import pandas as pd

from warehouse.report.curves import by_age
from warehouse.report.exhibits import Columns, Exhibit, drawn, listed, missing
from warehouse.report.formats import amount, decimal, fine_percent, month, percent, scenario_name, segment_name, text
from warehouse.report.plotting import BLUE, NAVY, PALETTE, Chart, Series
from warehouse.report.scope import Scope

_HISTORY_SHOWN = 60
_MODELS = {
    "mean": "The pool's mean",
    "ols": "Linear regression",
    "logit": "Fractional logit",
    "cox": "Cox regression",
    "forest": "Survival forest",
    "multistate": "Multi-state model",
    "network_adam": "Network on a ridge regression",
    "network_paper": "Network, as first published",
    "ridge": "Ridge regression",
    "mean_curve": "The mean curve",
}
_NO_NETWORK = "It needs a series of unemployment, and five years of defaults within it."


def _with_names(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(model=[_MODELS.get(name, name.replace("_", " ").capitalize()) for name in rows["model"]])


def loan_models(scope: Scope) -> list[Exhibit]:
    title = "Loan-level LGD models, on test loans"
    if (rows := scope.rows("lgd_model_scores", "from {} where split = 'test' order by rmse")).empty:
        return [missing(scope, title, "lgd_model_scores", "Too few defaults have closed to fit them.")]
    columns: Columns = {
        "model": ("Model", text),
        "rmse": ("Root mean squared error", decimal),
        "mae": ("Mean absolute error", decimal),
        "c_index": ("C-index", decimal),
        "gauc": ("Generalised AUC", decimal),
        "loss_shortfall": ("Loss shortfall", percent),
        "mature_loss_shortfall": ("On mature years", percent),
        "sample_size": ("Defaults", amount),
    }
    note = "The smallest error first. The C-index and AUC say how well a model ranks losses: 0.5 is chance."
    return [listed(title, "lgd_model_scores", _with_names(rows), columns, note)]


def network_scores(scope: Scope) -> list[Exhibit]:
    title = "ELBE network, with whole years left out"
    if (rows := scope.rows("elbe_network_scores", "from {} where split = 'leave_one_year_out' order by mse")).empty:
        return [missing(scope, title, "elbe_network_scores", _NO_NETWORK)]
    columns: Columns = {
        "model": ("Model", text),
        "mse_ratio": ("Error over the mean curve's", decimal),
        "r_squared": ("R²", decimal),
    }
    return [listed(title, "elbe_network_scores", _with_names(rows), columns, "An error below 1 beats the mean curve.")]


def network_curves(scope: Scope) -> list[Exhibit]:
    rows = scope.rows(
        "elbe_forecasts",
        "select scenario, months_in_default, avg(elbe) as elbe "
        "from (from {} qualify default_year = min(default_year) over () + 1) "
        "where months_in_default <= 60 group by 1, 2 having count(elbe) = count(*) order by scenario <> 'base', 1, 2",
    )
    if rows.empty:
        return []
    series = [
        Series(scenario_name(name), own.set_index("months_in_default")["elbe"], colour)
        for (name, own), colour in zip(rows.groupby("scenario", sort=False), cycle(PALETTE))
    ]
    note = "The network's curves by the MAI method, averaged over entities. No provision uses them."
    note += "" if len(series) > 1 else " It has none under a scenario."
    return [drawn("ELBE of defaults in the second year ahead", "elbe_forecasts", by_age(series, "ELBE"), note)]


def _forecast(scope: Scope, title: str, marts: str, past: pd.DataFrame, ahead: pd.DataFrame) -> Exhibit:
    """`past` has period and rate."""
    observed = past.dropna().set_index("period")["rate"].sort_index().tail(_HISTORY_SHOWN)
    ahead = ahead.set_index("period").sort_index()
    series = [Series("Observed", observed, NAVY), Series("Forecast", ahead["forecast"], BLUE, "dotted")]
    if ahead["lower_bound"].notna().all():
        series.append(Series("70% interval", ahead["upper_bound"], BLUE, "band", ahead["lower_bound"]))
    scores = Scope(scope.published).rows(
        "forecast_scores", "from {} where model = 'combination' order by horizon", each_segment=True
    )
    scores = scores[scores["series"] == ahead["series"].iloc[0]] if len(scores) else scores
    ends = scores.iloc[sorted({0, len(scores) - 1})] if len(scores) else scores
    record = ", and ".join(f"{decimal(row.rmse_ratio)} at horizon {row.horizon!s}" for row in ends.itertuples())
    note = record and f"Out of sample, its error over that of assuming no change was {record}."
    key = [observed.index[-1], *ahead.index[::-1][:: -(-len(ahead) // 6)]]
    return drawn(title, marts, Chart(series, "Period", "Rate", month, fine_percent, key), note)


def default_rate(scope: Scope) -> list[Exhibit]:
    title = "Default rate" + (f": {segment_name(scope.segment)}" if scope.segment else "")
    if (ahead := scope.rows("default_rate_forecasts", "from {} where is_recommended")).empty:
        return [
            missing(scope, title, "default_rate_forecasts", "The history of default rates is too short to forecast.")
        ]
    past = scope.rows("default_rates", "select month as period, default_rate as rate from {}")
    return [_forecast(scope, title, "default_rates, default_rate_forecasts", past, ahead)]


def economy(scope: Scope) -> list[Exhibit]:
    query = "from {} where is_recommended and portfolio is null"
    forecasts = scope.rows("default_rate_forecasts", query, each_segment=True)
    history = scope.rows("macro_series", "select series, period, value as rate from {}")
    marts = "macro_series, default_rate_forecasts"
    return [
        _forecast(scope, f"Forecast of {name}", marts, history[history["series"] == name], ahead)
        for name, ahead in (forecasts.groupby("series") if len(forecasts) else ())
    ]


def bad_loan_rate(scope: Scope) -> list[Exhibit]:
    rows = scope.rows("stress_percentiles", "from {} where model in ('mtar1', 'var1')")
    if rows.empty:
        why = "No stress test of the bad-loan rate was set up, or its history is too short."
        return [missing(scope, "Bad-loan rate", "stress_percentiles", why)]
    past = scope.rows("stress_regimes").set_index("period")["rate"].sort_index()
    past, exhibits = past[past.index <= rows["period"].max()].tail(_HISTORY_SHOWN), []
    rate = json.loads(scope.published.run["settings"]).get("stress", {}).get("rate")
    for model, own in rows.groupby("model"):
        fan = own.pivot_table("rate", "period", ["scenario", "percentile"])
        named = [name for name in own["scenario"].unique() if name != "base" and not name.startswith("shock_")]
        series = [Series("Observed", past, NAVY)]
        series += [
            Series(scenario_name(name), fan[name, 0.5], colour, "dotted")
            for name, colour in zip(["base", *named], cycle((BLUE, *PALETTE[1:4])))
        ]
        series += [
            Series(f"{low:.0%} to {high:.0%}", fan["base", high], colour, "band", fan["base", low])
            for low, high, colour in ((0.25, 0.75, NAVY), (0.05, 0.95, BLUE), (0.01, 0.99, "#a9c6e4"))
        ]
        title = "Bad-loan rate: " + ("model with two regimes" if model == "mtar1" else "linear model")
        note = f"A vector autoregression{f' on the rate of {rate}' if rate else ''}. Dotted lines are medians, and "
        note += "bands are the base scenario's percentiles."
        chart = Chart(series, "Period", "Rate", month, percent, [own["origin"].iloc[0], *fan.index])
        exhibits.append(drawn(title, "stress_percentiles, stress_regimes", chart, note))
    return exhibits
