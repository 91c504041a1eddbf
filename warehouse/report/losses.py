"""For validators: loss given default, and the losses that were realised."""

from itertools import cycle

from warehouse.report.exhibits import Columns, Exhibit, drawn, listed, missing
from warehouse.report.formats import amount, percent, segment_name, words
from warehouse.report.plotting import AMBER, BLUE, GREY, NAVY, RED, TEAL, Chart, Series
from warehouse.report.scope import Scope

_NO_DEFAULTS = "There has been no default with a known loss."
_OUTCOMES = {"cured": TEAL, "repaid": BLUE, "liquidated": RED, "sold": AMBER}
_BINS = ["<0%", *(f"{low}–{low + 10}%" for low in range(0, 100, 10)), "≥100%"]


def averages(scope: Scope) -> list[Exhibit]:
    title, rows = "Loss given default (LGD) on a new default", scope.by_segment("long_run_lgd")
    if rows.empty:
        return [missing(scope, title, "long_run_lgd", _NO_DEFAULTS)]
    columns: Columns = {
        "segment": ("Segment", segment_name),
        "defaults": ("Defaults", amount),
        "open_share": ("Still open", percent),
        "closed_lgd": ("Closed cases only", percent),
        "long_run_lgd": ("Long run", percent),
        "std_error": ("Standard error", percent),
        "downturn_lgd": ("Downturn", percent),
        "final_lgd": ("With margins", percent),
        "reference_value": ("Two worst years", percent),
        "reliability": ("Evidence", words),
    }
    note = "Closed cases run low, as quick cures close first. The long run completes the open ones. Capital takes the "
    note += "downturn figure with its margins, which the two worst years are there to challenge."
    return [listed(title, "long_run_lgd", rows, columns, note)]


def now_in_default(scope: Scope) -> list[Exhibit]:
    title, rows = "Loans now in default", scope.by_segment("defaulted_totals")
    if rows.empty:
        return [missing(scope, title, "defaulted_totals", "No loan is in default.")]
    columns: Columns = {
        "segment": ("Segment", segment_name),
        "loans": ("Loans", amount),
        "balance": ("Owed", amount),
        "elbe": ("ELBE", percent),
        "lgd_in_default": ("LGD in-default", percent),
        "expected_loss": ("Regulatory expected loss", amount),
        "rwa": ("RWA in default", amount),
    }
    note = "The expected loss best estimate (ELBE) gives the regulatory expected loss. LGD in-default adds a downturn "
    return [listed(title, "defaulted_totals", rows, columns, f"{note}and margins, and the gap between them gives RWA.")]


def spread(scope: Scope) -> list[Exhibit]:
    title = "Distribution of realised LGD"
    rows = scope.rows(
        "default_episodes",
        "select outcome, least(greatest(floor(realised_lgd * 10), -1), 10)::integer + 1 as bin, count(*) as episodes "
        "from {} where realised_lgd is not null group by all order by all",
    )
    if rows.empty:
        return [missing(scope, title, "default_episodes", _NO_DEFAULTS)]
    counts = rows.set_index(["bin", "outcome"])["episodes"].unstack(fill_value=0)
    counts = counts.reindex(range(len(_BINS)), fill_value=0).set_axis(_BINS)
    series = [Series(words(name), counts[name], _OUTCOMES.get(name, GREY), "stack") for name in counts.columns]
    chart = Chart(series, "Realised LGD", "Closed defaults", write_y=amount)
    return [drawn(title, "default_episodes", chart, "Closed defaults, by how they ended.")]


def recoveries(scope: Scope) -> list[Exhibit]:
    title = "Recovery by year of default"
    rows = scope.rows("recovery_curves", "from {} where months_in_default in (6, 12, 24, 60) order by default_year")
    if rows.empty:
        return [missing(scope, title, "recovery_curves", "No default has been followed for six months.")]
    series = [
        Series(f"After {months} months", own.set_index("default_year")["cumulative_recovery_rate"], colour)
        for (months, own), colour in zip(rows.groupby("months_in_default"), cycle((AMBER, TEAL, BLUE, NAVY)))
    ]
    note = "Undiscounted and net of costs. A cure recovers its balance."
    return [drawn(title, "recovery_curves", Chart(series, "Year of default", "Share of exposure recovered"), note)]
