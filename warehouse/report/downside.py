"""What could we lose?"""

from itertools import cycle

import pandas as pd

from warehouse.report.exhibits import Columns, Exhibit, drawn, listed, missing
from warehouse.report.formats import amount, change, month, percent, ratio, scenario_name, segment_name, text
from warehouse.report.plotting import BLUE, NAVY, PALETTE, Chart, Series
from warehouse.report.scope import Scope, once, sums

_NO_LOANS = "There are no loans on the book."
_MOST_SERIES, _MOST_OBLIGORS, _MONTHS_DESCRIBED = 4, 5, 36


@once
def losses(scope: Scope) -> pd.DataFrame:
    """Each scenario's loss at 12 and 24 months, on `performing` and on `defaulted` loans. The base at 12 is first."""
    if scope.has("loss_projections"):
        mart, names = "loss_projections", "loss as performing, loss_on_defaulted as defaulted"
    else:
        mart, names = "scenario_losses", "performing_expected_loss as performing, defaulted_expected_loss as defaulted"
    rows = scope.rows(
        mart,
        f"select scenario, horizon_months, {sums('performing', 'defaulted')} "
        f"from (select scenario, horizon_months, {names} from {{}} where horizon_months <= 24) group by all",
    )
    if rows.empty:
        return rows
    rows = rows.assign(loss=rows["performing"] + rows["defaulted"], is_other=rows["scenario"] != "base")
    return rows.sort_values(["horizon_months", "is_other", "loss", "scenario"], ignore_index=True)


def scenarios(scope: Scope) -> list[Exhibit]:
    title, rows = "What each scenario assumes", losses(scope)
    if rows.empty:
        return []
    if rows["scenario"].nunique() == 1:
        why = "There is only the base scenario, so the provision does not allow for a worse economy."
        return [Exhibit(title, "scenario_paths", absent=why)]
    names = list(rows["scenario"].unique())
    weights = scope.rows("loss_projections", "select scenario, max(weight) as weight from {} group by 1")
    described = pd.DataFrame({"scenario": names, "economy": _economies(scope, names)})
    columns: Columns = {
        "scenario": ("Scenario", scenario_name),
        "weight": ("Weight", percent),
        "economy": ("The economy", text),
    }
    note = "Each series from its last known value to the furthest that it goes in three years."
    described = described.merge(weights, "left") if len(weights) else described
    return [listed(title, "scenario_paths", described, columns, note)]


def _economies(scope: Scope, names: list[str]) -> list[str]:
    given = scope.rows("scenario_paths", "select scenario, series, period as month, value, unit from {} order by all")
    used = scope.rows("projected_economy", "select scenario, series, month, value from {} order by all")
    today = scope.rows("portfolios")["as_of_month"].max()
    latest = scope.rows(
        "macro_series",
        "select series, arg_max(value, period) as value, any_value(unit) as unit from {} "
        f"where period <= '{today}' group by 1",
    ).set_index("series")
    sentences = []
    for name in names:
        # The base is told by the series that the other scenarios move, to compare with.
        own = given if name == "base" else given[given["scenario"] == name]
        told = []
        for series in own["series"].unique():
            path = used[(used["scenario"] == name) & (used["series"] == series)] if len(used) else used
            if path.empty:
                path = given[(given["scenario"] == name) & (given["series"] == series)]
            path = path[path["month"].between(today, today + pd.DateOffset(months=_MONTHS_DESCRIBED))]
            if len(path := path.dropna(subset="value")) and series in latest.index:
                told.append(_course(series, latest["value"][series], latest["unit"][series], path))
        rest = [f"and {len(told) - _MOST_SERIES} more series"] * (len(told) > _MOST_SERIES)
        without = "The central forecast." if name == "base" else "It gives no path for the economy in these years."
        sentences.append("; ".join(told[:_MOST_SERIES] + rest) + "." if told else without)
    return sentences


def _course(series: str, start: float, unit: str, path: pd.DataFrame) -> str:
    name = series.replace("_", " ")
    if "unit" in path and path["unit"].iloc[0] == "annualised_growth":
        return f"{name}: growth of {percent(path['value'].min())} to {percent(path['value'].max())} a year"
    far = path.iloc[int((path["value"] - start).abs().argmax())]
    if unit == "fraction":
        return f"{name} from {percent(start)} to {percent(far['value'])} by {month(far['month'])}"
    return f"{name} from {start:,.1f} to {far['value']:,.1f} by {month(far['month'])}"


def by_scenario(scope: Scope) -> list[Exhibit]:
    title, rows = "Loss in each scenario", losses(scope)
    if rows.empty:
        return [missing(scope, title, "loss_projections", _NO_LOANS)]
    base = rows[rows["scenario"] == "base"].set_index("horizon_months")["loss"]
    rows = rows.assign(gap=rows["loss"] - rows["horizon_months"].map(base))
    if len(rates := scope.rows("scenario_losses", "select scenario, horizon_months, default_rate, lgd from {}")):
        rows = rows.merge(rates, "left")
    if scope.segment is None and len(places := scope.rows("scenario_percentiles")):
        rows = rows.merge(places[["scenario", "horizon_months", "percentile"]], "left")
    columns: Columns = {
        "scenario": ("Scenario", scenario_name),
        "horizon_months": ("Months ahead", amount),
        "default_rate": ("Default rate", percent),
        "lgd": ("Loss given default", percent),
        "performing": ("On new defaults", amount),
        "defaulted": ("On today's defaults", amount),
        "loss": ("Loss", amount),
        "gap": ("Against the base", change),
        "percentile": ("Percentile of simulated losses", percent),
    }
    note = "The whole loss on loans that are in default today or default within the period, before any provision."
    exhibits = [listed(title, "loss_projections, scenario_losses", rows, columns, note)]
    if rows.groupby("scenario")["performing"].count().gt(0).sum() > 1:
        series = [
            Series(scenario_name(name), own.set_index("horizon_months")["performing"], colour, "bar")
            for (name, own), colour in zip(rows.groupby("scenario", sort=False), cycle(PALETTE))
        ]
        chart = Chart(series, "Within", "Loss", lambda months: f"{months} months", amount)
        note = "The part of the loss that is still to come, on loans that perform today."
        exhibits.append(drawn("Loss on new defaults", "loss_projections", chart, note))
    return exhibits


def distribution(scope: Scope) -> list[Exhibit]:
    title, rows = (
        "How bad could it get?",
        scope.rows("loss_distribution", "from {} order by horizon_months, percentile"),
    )
    if rows.empty or rows["loss"].isna().all():
        return [
            missing(
                scope,
                title,
                "loss_distribution",
                "A simulation needs the history of performing loans, with some defaults.",
            )
        ]
    series = [
        Series(f"In {months} months", own.set_index("percentile")["loss"], colour, "bar")
        for (months, own), colour in zip(rows.groupby("horizon_months"), cycle((NAVY, BLUE)))
    ]
    chart = Chart(series, "Percentile", "Loss", lambda share: f"{100 * share:g}%", amount)
    note = "Simulated losses, on today's defaults and new ones. The loss at 99% is exceeded one time in a hundred."
    return [drawn(title, "loss_distribution", chart, note), *_tail(scope)]


def _tail(scope: Scope) -> list[Exhibit]:
    where = "where horizon_months = 12 and percentile = 0.99"
    rows = scope.rows("tail_contributions", f"from {{}} {where} order by expected_shortfall desc")
    if rows.empty:
        return []
    total = rows["expected_shortfall"].sum()
    segments = rows.groupby("segment")["expected_shortfall"].sum().sort_values(ascending=False)
    found = [(segment_name(name), loss, False) for name, loss in segments.items()] * (len(segments) > 1)
    found.append(("Mean loss in the worst 1%", total, True))
    largest = rows.dropna(subset="obligor").groupby("obligor")["expected_shortfall"].sum().nlargest(_MOST_OBLIGORS)
    found += [(f"Of which borrower {name}", loss, False) for name, loss in largest.items()]
    shown = pd.DataFrame(found, columns=["name", "loss", "is_total"])
    shown["share"] = [ratio(loss, total) for loss in shown["loss"]]
    columns: Columns = {"name": ("", text), "loss": ("Loss", amount), "share": ("Share", percent)}
    note = "Who makes up the loss in the worst 1% of simulated years, with the borrowers that add most."
    return [listed("Where the worst losses fall", "tail_contributions", shown, columns, note)]
