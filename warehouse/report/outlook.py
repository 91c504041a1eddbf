"""The report's sections on models, forecasts and stress tests."""

from dataclasses import replace
from itertools import cycle

import pandas as pd

from warehouse.report import charts
from warehouse.report.blocks import Block, Marts, Section, amount, decimal, percent, table, text

_HISTORY_SHOWN = 60


def models(marts: Marts) -> Section:
    title, rows = (
        "Loan-level LGD models, on test loans",
        marts.rows("lgd_model_scores", "from {} where split = 'test' order by rmse"),
    )
    columns = {
        "model": ("Model", text),
        "rmse": ("RMSE", decimal),
        "mae": ("MAE", decimal),
        "c_index": ("C-index", decimal),
    }
    columns |= {"gauc": ("gAUC", decimal), "loss_shortfall": ("Loss shortfall", percent)}
    columns |= {"mature_loss_shortfall": ("On mature years", percent), "sample_size": ("Episodes", amount)}
    loans = (
        table(title, "lgd_model_scores", rows, columns)
        if len(rows)
        else marts.missing(title, "lgd_model_scores", "too_few_to_model")
    )

    title = "ELBE network, with whole years left out"
    rows = marts.rows("elbe_network_scores", "from {} where split = 'leave_one_year_out' order by mse")
    columns = {
        "model": ("Model", text),
        "mse_ratio": ("Error over the mean curve's", decimal),
        "r_squared": ("R²", decimal),
    }
    network = (
        table(title, "elbe_network_scores", rows, columns)
        if len(rows)
        else marts.missing(title, "elbe_network_scores", "no_network")
    )
    return Section("The models side by side", [loans, network, _network_curves(marts)])


def _forecast_chart(title: str, mart: str, past: pd.DataFrame, ahead: pd.DataFrame, marts: Marts) -> Block:
    """`past` has period and rate."""
    past = past.dropna().tail(_HISTORY_SHOWN)
    periods, start = [past["period"].iloc[-1], *ahead["period"]], past["rate"].iloc[-1]
    traces = [charts.line("Observed", past["period"], past["rate"], charts.NAVY)]
    if ahead["lower_bound"].notna().all():
        traces.append(
            charts.band("70% interval", periods, [start, *ahead["lower_bound"]], [start, *ahead["upper_bound"]], 0.25)
        )
    traces.append(charts.line("Forecast", periods, [start, *ahead["forecast"]], charts.BLUE, "dot"))
    query = (
        "select horizon, rmse_ratio from marts.forecast_scores where series = ? and model = 'combination' order by 1"
    )
    scores = marts.connection.execute(query, [ahead["series"].iloc[0]]).df()
    ends = scores.iloc[sorted({0, len(scores) - 1})] if len(scores) else scores
    record = ", and ".join(
        f"{decimal(row.rmse_ratio)} of a random walk's at horizon {row.horizon!s}" for row in ends.itertuples()
    )
    return Block(
        title, mart, record and f"Out of sample, its error was {record}.", charts.figure(traces, "", "Rate", ".1%")
    )


def default_rates(marts: Marts) -> Section:
    forecasts = marts.by_segment("default_rate_forecasts", "from {} where is_recommended")
    rates, blocks = marts.rows("default_rates"), []
    for segment, ahead in forecasts.groupby("segment") if len(forecasts) else ():
        past = rates.loc[rates["segment"] == segment, ["month", "default_rate"]].set_axis(["period", "rate"], axis=1)
        chart = _forecast_chart(f"Default rate: {segment}", "default_rates, default_rate_forecasts", past, ahead, marts)
        blocks.append(replace(chart, segment=str(segment)))
    missing = marts.missing("Default rates", "default_rate_forecasts", "no_default_rates", "series_too_short")
    return Section("Default-rate forecasts", blocks or [missing])


def macro_forecasts(marts: Marts) -> list[Section]:
    forecasts = marts.rows("default_rate_forecasts", "from {} where is_recommended and portfolio is null")
    history = marts.rows("macro_series", "select series, period, value as rate from {}")
    blocks = [
        _forecast_chart(
            str(series), "macro_series, default_rate_forecasts", history[history["series"] == series], ahead, marts
        )
        for series, ahead in (forecasts.groupby("series") if len(forecasts) else ())
    ]
    return [Section("Forecasts of macro series", blocks)] if blocks else []


def _network_curves(marts: Marts) -> Block:
    title = "ELBE of defaults in the second year ahead"
    rows = marts.rows(
        "elbe_forecasts",
        "select scenario, months_in_default, avg(elbe) as elbe "
        "from (from {} qualify default_year = min(default_year) over () + 1) "
        "where months_in_default <= 60 group by 1, 2 having count(elbe) = count(*) order by scenario <> 'base', 1, 2",
    )
    if rows.empty:
        return marts.missing(title, "elbe_forecasts", "no_network")
    traces = [
        charts.line(name, own["months_in_default"], own["elbe"], colour)
        for (name, own), colour in zip(rows.groupby("scenario", sort=False), cycle(charts.PALETTE))
    ]
    note = "The network's curves of method mai, averaged over entities. No provision uses them."
    note += "" if rows["scenario"].nunique() > 1 else " It has none under a scenario."
    return Block(title, "elbe_forecasts", note, charts.figure(traces, "Months in default", "ELBE"))


def stress(marts: Marts) -> Section:
    rows, past = (
        marts.rows("stress_percentiles", "from {} where model in ('mtar1', 'var1')"),
        marts.rows("stress_regimes"),
    )
    if rows.empty:
        missing = marts.missing(
            "Bad-loan rate", "stress_percentiles", "stress_unset", "stress_too_short", "stress_no_start"
        )
        return Section("Stress test", [missing])
    origin = rows["origin"].iloc[0]
    past = past[past["period"] <= rows["period"].max()].tail(_HISTORY_SHOWN)
    start, blocks = past.loc[past["period"] == origin, "rate"].iloc[0], []
    for model, own in rows.groupby("model"):
        fan = own.pivot_table("rate", "period", ["scenario", "percentile"])
        fan.loc[origin] = start
        fan = fan.sort_index()
        traces = [
            charts.band(f"{low:.0%} to {high:.0%}", fan.index, fan["base", low], fan["base", high], opacity)
            for low, high, opacity in ((0.01, 0.99, 0.15), (0.05, 0.95, 0.2), (0.25, 0.75, 0.3))
        ]
        traces.append(charts.line("Observed", past["period"], past["rate"], charts.NAVY))
        named = [name for name in own["scenario"].unique() if name != "base" and not name.startswith("shock_")]
        for name, colour in zip(["base", *named], cycle((charts.BLUE, *charts.PALETTE[1:4]))):
            traces.append(charts.line(name, fan.index, fan[name, 0.5], colour, "dot"))
        title = "Bad-loan rate: " + ("threshold VAR" if model == "mtar1" else "linear VAR")
        note = "Bands are the base's percentiles, and dotted lines are medians."
        blocks.append(
            Block(title, "stress_percentiles, stress_regimes", note, charts.figure(traces, "", "Rate", ".1~%"))
        )
    return Section("Stress test", blocks)
