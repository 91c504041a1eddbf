"""The back-tests: each kind in full, and all of them in one list."""

import pandas as pd

from warehouse.report.exhibits import Columns, Exhibit, drawn, listed, missing
from warehouse.report.formats import (
    TOTAL,
    amount,
    change,
    decimal,
    fine_percent,
    month,
    p_value,
    percent,
    percent_change,
    ratio,
    segment_name,
    text,
    verdict,
    words,
)
from warehouse.report.plotting import BLUE, NAVY, Chart, Series
from warehouse.report.scope import Scope, once

PROJECTION, PROVISIONS = "Projected defaults and losses", "Last year's provisions in default"
WORKOUTS, GRADES = "Loss estimates on closed workouts", "Default probabilities of the grades"
_ESTIMATES = {"elbe": "ELBE", "lgd_in_default": "LGD in-default"}
_MEASURES = {"lgd": "Loss on the actual defaults", "exposure": "Exposure at default", "balance": "Surviving balance"}
_GROUPS = {"pd": "PD", "size": "Size", "maturity": "Maturity"}
_VERDICT: Columns = {"p_value": ("p-value", p_value), "is_rejected": ("Verdict", verdict)}
# The miss beyond which the mart projection_tests may reject.
_TOLERANCE = 0.2


@once
def _projection(scope: Scope) -> pd.DataFrame:
    rows = scope.rows(
        "projection_tests",
        "from {} where p_value is not null order by portfolio, grouped_by <> 'portfolio', grouped_by <> 'segment', "
        "grouped_by, group_name, horizon_months, measure",
    )
    if scope.segment is not None and len(rows):
        rows = rows[(rows["grouped_by"] == "segment") & (rows["group_name"] == scope.segment)]
    if rows.empty:
        return rows
    groups = {"portfolio": lambda _: "All loans", "segment": segment_name}
    tests = rows.to_dict("records")

    return rows.assign(
        loans=[
            groups[by](name) if by in groups else f"{_GROUPS.get(by, by)}: {name}"
            for by, name in zip(rows["grouped_by"], rows["group_name"], strict=True)
        ],
        what=[f"{_MEASURES.get(t['measure'], words(t['measure']))}, {t['horizon_months']} months" for t in tests],
        expected=rows["projected"].map(amount),
        came=rows["actual"].map(amount),
        is_low=rows["projected"] < rows["actual"],
        miss=[ratio(test["projected"], test["actual"]) - 1 for test in tests],
    )


@once
def _provisions(scope: Scope) -> pd.DataFrame:
    if (rows := scope.by_segment("provision_backtests", "p_value is not null")).empty:
        return rows
    shortfall = rows["expected_value"] - rows["realised_value"]
    return rows.assign(
        what="Worth of the loans",
        expected=rows["expected_value"].map(amount),
        came=rows["realised_value"].map(amount),
        shortfall=shortfall,
        is_low=rows["mean_shortfall"] > 0,
        weighted=shortfall / rows["claim"].where(rows["claim"] != 0),
    )


@once
def _workouts(scope: Scope) -> pd.DataFrame:
    if (rows := scope.by_segment("backtests", "p_value is not null", "estimate, months_in_default")).empty:
        return rows
    return rows.assign(
        what=rows["estimate"].map(_ESTIMATES) + " at month " + rows["months_in_default"].astype(str),
        expected=rows["mean_estimate"].map(percent),
        came=rows["mean_realised"].map(percent),
        is_low=rows["mean_estimate"] < rows["mean_realised"],
    )


@once
def _grades(scope: Scope) -> pd.DataFrame:
    if (rows := scope.by_segment("pd_backtests", "jeffreys_p_value is not null", "tested_pd, rating")).empty:
        return rows
    return rows.assign(
        what="Grade " + rows["rating"],
        expected=rows["tested_pd"].map(fine_percent),
        came=rows["default_rate"].map(fine_percent),
        p_value=rows["jeffreys_p_value"],
        is_low=rows["tested_pd"] < rows["default_rate"],
    )


@once
def every_test(scope: Scope) -> pd.DataFrame:
    """One row for each test that could be made, of any kind, segment or group. `is_low`: the risk was understated."""
    kinds = {PROJECTION: _projection, PROVISIONS: _provisions, WORKOUTS: _workouts, GRADES: _grades}
    columns = ["portfolio", "kind", "loans", "what", "expected", "came", "is_low", "p_value", "is_rejected"]
    found = [
        rows.assign(kind=kind, loans=rows["loans"] if kind == PROJECTION else rows["segment"].map(segment_name))[
            columns
        ]
        for kind, read in kinds.items()
        if len(rows := read(scope))
    ]
    tests = pd.concat(found, ignore_index=True) if found else pd.DataFrame(columns=columns)
    return tests.assign(is_rejected=tests["is_rejected"].fillna(False).astype(bool))


def projection(scope: Scope) -> list[Exhibit]:
    if (rows := _projection(scope)).empty:
        return []
    shown = rows[rows["grouped_by"].isin(["portfolio", "segment"][: 1 + bool(scope.segment)]) | rows["is_rejected"]]
    columns: Columns = {
        "what": ("Measure", text),
        "loans": ("Loans", text),
        "expected": ("Projected", str),
        "came": ("Actual", str),
        "miss": ("Projected over actual", percent_change),
        **_VERDICT,
    }
    note = "The projection as it would have been made in the past, given the economy that came. It is rejected if it "
    note += "missed by over 20% and by more than chance."
    if hidden := len(rows) - len(shown):
        note += f" Another {hidden} tests, by segment, risk, size or maturity, were not rejected."
    return [listed(PROJECTION, "projection_tests, projection_backtests", shown, columns, note)]


def projection_by_date(scope: Scope) -> list[Exhibit]:
    rows = scope.rows(
        "projection_backtests",
        "from {} where horizon_months <= 24 qualify horizon_months = max(horizon_months) over () order by origin",
    )
    if rows.empty:
        why = "The projection has not been back-tested. That needs 18 months of history, with defaults."
        return [missing(scope, PROJECTION, "projection_backtests", why)]
    rows, exhibits = rows.set_index("origin"), []
    for name in ("defaults", "loss"):
        projected, actual = rows[f"projected_{name}"], rows[f"actual_{name}"].astype(float)
        if not (known := projected.notna() & actual.notna()).any():
            continue
        off = [month(origin) for origin in rows.index[known & ((projected - actual).abs() > _TOLERANCE * actual)]]
        note = f"It missed by over 20% from {', '.join(off)}." if off else "It was within 20% from every date."
        note += " One date's miss can be chance." * bool(off)
        series = [Series("Projected", projected, BLUE, "bar"), Series("Actual", actual, NAVY, "bar")]
        chart = Chart(series, "Projected from", words(name), month, amount)
        title = f"{words(name)} in {rows['horizon_months'].iloc[0]} months, from each past date"
        exhibits.append(drawn(title, "projection_backtests", chart, note))
    return exhibits


def provisions(scope: Scope) -> list[Exhibit]:
    if (rows := _provisions(scope)).empty:
        return [missing(scope, PROVISIONS, "provision_backtests", "The test needs loans in default a year ago.")]
    columns: Columns = {
        "segment": ("Segment", segment_name),
        "sample_size": ("Loans", amount),
        "expected": ("Expected worth", str),
        "came": ("Proved worth", str),
        "shortfall": ("Shortfall", change),
        "weighted": ("Of the total claim", percent_change),
        "mean_shortfall": ("Of the average loan's", percent_change),
        **_VERDICT,
    }
    note = "All loans in default a year ago, closed since or not. A shortfall above zero means that too little was "
    note += "provided. The test is on the average loan, where each counts the same."
    if len(opposed := rows[rows["weighted"] * rows["mean_shortfall"] < 0]):
        names = "; ".join(opposed["segment"].map(segment_name))
        note += f" The two have opposite signs where large loans fared otherwise than small ones ({names})."
    return [listed(PROVISIONS, "provision_backtests", rows, columns, note)]


def workouts(scope: Scope) -> list[Exhibit]:
    if (rows := _workouts(scope)).empty:
        why = "The test needs workouts that closed in the last year, and an estimate from before it."
        return [missing(scope, WORKOUTS, "backtests", why)]
    shown = rows[rows["segment"].isin([TOTAL, scope.segment]) | rows["is_rejected"]].assign(is_total=False)
    shown = shown.sort_values("is_rejected", ascending=False, kind="stable")
    columns: Columns = {
        "what": ("Estimate", text),
        "segment": ("Segment", segment_name),
        "sample_size": ("Workouts", amount),
        "expected": ("Estimated", str),
        "came": ("Realised", str),
        **_VERDICT,
        "reliability": ("Evidence", words),
    }
    note = "The European Central Bank's t-tests. ELBE is tested on both sides, and LGD in-default for being too low."
    if hidden := len(rows) - len(shown):
        note += f" Another {hidden} tests of single segments were not rejected. Choose a segment to see its own."
    return [listed(WORKOUTS, "backtests", shown, columns, note)]


def grades(scope: Scope) -> list[Exhibit]:
    """Each grade's PD, with its test where there is one."""
    if (rows := scope.by_segment("pd_grades", then="grade_rank, pd, rating")).empty:
        return [missing(scope, GRADES, "pd_grades", "No grade has a year of history.")]
    columns: Columns = {
        "rating": ("Grade", text),
        "segment": ("Segment", segment_name),
        "defaults": ("Past defaults", amount),
        "long_run_default_rate": ("Long-run rate", fine_percent),
        "pd": ("PD for capital", fine_percent),
        "expected": ("PD tested", str),
        "came": ("Last year's rate", str),
        "tested": ("p-value", str),
        "is_rejected": ("Verdict", verdict),
    }
    if len(tests := _grades(scope)):
        tests = tests.assign(tested=tests["p_value"].map(p_value))
        rows = rows.merge(tests[["segment", "rating", "expected", "came", "tested", "is_rejected"]], "left")
        rows = rows.fillna(dict.fromkeys(("expected", "came", "tested"), ""))
    note = "Jeffreys' test rejects a probability of default (PD) that last year's defaults show to be too low."
    return [listed(GRADES, "pd_grades, pd_backtests", rows, columns, note), *_ranking(scope)]


def _ranking(scope: Scope) -> list[Exhibit]:
    rows = scope.rows(
        "pd_tests",
        "from {} where auc is not null qualify cohort_month = max(cohort_month) over (partition by segment) "
        "order by segment",
    )
    columns: Columns = {
        "segment": ("Segment", segment_name),
        "cohort_month": ("Year from", month),
        "defaults": ("Defaults", amount),
        "auc": ("AUC", decimal),
        "initial_auc": ("Long-run AUC", decimal),
        "auc_p_value": ("p-value of a fall", decimal),
        "herfindahl_index": ("Concentration", decimal),
    }
    note = "AUC is the chance that a defaulter had a worse grade than a survivor: 0.5 is no better than chance."
    return [listed("How well the grades rank", "pd_tests", rows, columns, note)] if len(rows) else []
