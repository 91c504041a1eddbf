"""What is the provision?"""

import pandas as pd

from warehouse.report import findings
from warehouse.report.exhibits import Columns, Exhibit, drawn, listed, missing, table
from warehouse.report.formats import (
    amount,
    change,
    fine_percent,
    month,
    percent,
    scenario_name,
    segment_name,
    text,
    words,
)
from warehouse.report.plotting import AMBER, BLUE, GREY, NAVY, Chart, Series
from warehouse.report.scope import Scope, once, sums

STAGES = {1: "Stage 1: performing", 2: "Stage 2: risk has risen", 3: "Stage 3: in default"}
_AMOUNTS = sums("loans", "balance", "ecl")
_COLUMNS: Columns = {
    "loans": ("Loans", amount),
    "balance": ("Owed", amount),
    "ecl": ("Provision", amount),
    "cover": ("Cover", str),
}
_EVIDENCE = {"rejected": "failed a back-test", "assumed": "partly assumed", "own": "own estimates"}
_MOST_MONTHS = 13


@once
def by_stage(scope: Scope) -> pd.DataFrame:
    """Each stage's loans, balance, provision and cover, and last their total, as stage 0."""
    rows = scope.rows(
        "ecl_totals",
        f"select coalesce(stage, 0) as stage, max(as_of_month) as month, {_AMOUNTS} from {{}} "
        "group by rollup (stage) having count(*) > 0",
    )
    if rows.empty:
        return rows
    stages = rows.set_index("stage")[["loans", "balance", "ecl"]].reindex([*STAGES, 0], fill_value=0).reset_index()
    names = [*STAGES.values(), "Total"]
    return _with_cover(stages).assign(month=rows["month"].max(), name=names, is_total=stages["stage"] == 0)


def _with_cover(rows: pd.DataFrame) -> pd.DataFrame:
    cover = (rows["ecl"] / rows["balance"].where(rows["balance"] != 0)).map(fine_percent)
    return rows.assign(cover=cover.where(rows["balance"] != 0, ""))


def left_out(scope: Scope) -> str:
    """A register of defaults has no performing loans, so its provision is not a whole book's."""
    names = [row["portfolio"] for row in findings.of(scope) if row["check_name"] == "projection_needs_panel"]
    return f"For {', '.join(names)}, only the loans in default are known and provided for." if names else ""


def stages(scope: Scope) -> list[Exhibit]:
    title, rows = "Provision by stage", by_stage(scope)
    if rows.empty:
        return [missing(scope, title, "ecl_totals", "There are no loans on the book.")]
    note = "The provision is the expected credit loss (ECL), weighted over the scenarios. Cover is its share of what "
    note += f"is owed. {left_out(scope)}"
    if scope.portfolio and scope.has("ecl_totals", "std_error"):
        rows = rows.merge(scope.rows("ecl_totals", "select stage, std_error, reliability from {}"), "left", "stage")
        rows["std_error"] = rows["std_error"].map(amount).where(rows["reliability"].notna(), "")
        rows["reliability"] = rows["reliability"].replace(_EVIDENCE)
    evidence: Columns = {"std_error": ("Standard error", str), "reliability": ("Evidence", words)}
    return [listed(title, "ecl_totals", rows, {"name": ("Stage", text), **_COLUMNS, **evidence}, note)]


def parts(scope: Scope) -> list[Exhibit]:
    """The book by portfolio, or a portfolio by segment."""
    part, write = ("segment", segment_name) if scope.portfolio else ("portfolio", text)
    stage_sums = ", ".join(
        f"if(count(ecl) filter (stage = {n}) = count(*) filter (stage = {n}), sum(if(stage = {n}, ecl, 0)), null) "
        f"as stage_{n}"
        for n in STAGES
    )
    rows = scope.rows(
        "ecl_totals",
        f"from (select coalesce({part}, 'Total') as {part}, {part} is null or {part} = '(all)' as is_total, "
        f"{_AMOUNTS}, {stage_sums} from {{}} group by {part if scope.portfolio else 'rollup (portfolio)'}) "
        "order by is_total, ecl desc, 1",
        each_segment=scope.portfolio is not None,
    )
    if len(rows) < (1 if scope.segment else 2):
        return []
    columns = {part: (part.capitalize(), write), **_COLUMNS}
    columns |= {f"stage_{n}": (f"Of which stage {n}", amount) for n in STAGES}
    return [listed(f"Provision by {part}", "ecl_totals", _with_cover(rows), columns)]


def weighting(scope: Scope) -> list[Exhibit]:
    rows = scope.rows(
        "ecl_by_scenario",
        f"select scenario, max(weight) as weight, {sums('ecl')} from {{}} group by 1 order by scenario <> 'base', 3, 1",
    )
    if len(rows) < 2:
        return []
    booked = by_stage(scope)["ecl"].iloc[-1]
    rows.loc[len(rows)] = ["Weighted, as booked", rows["weight"].sum(), booked]
    rows = rows.assign(gap=rows["ecl"] - booked, is_total=rows.index == len(rows) - 1)
    columns: Columns = {
        "scenario": ("Scenario", scenario_name),
        "weight": ("Weight", percent),
        "ecl": ("Provision", amount),
        "gap": ("Against the booked provision", change),
    }
    note = "The provision if one scenario had all the weight. Each loan stays in its booked stage, and overrides hold."
    return [listed("Provision under each scenario", "ecl_by_scenario", rows, columns, note)]


def overrides(scope: Scope) -> list[Exhibit]:
    if scope.has("expected_credit_losses", "override_reason"):
        mart, figures = "expected_credit_losses", sums("model_ecl", "ecl")
    elif scope.has("defaulted_exposures", "override_reason"):
        # The second release could override only the loans in default.
        mart, figures = "defaulted_exposures", f"{sums('expected_loss')}, max(override_expiry) as expiry"
    else:
        return []
    rows = scope.rows(
        mart,
        f"select portfolio, override_reason, override_author, count(*) as loans, {figures} from {{}} "
        "where override_reason is not null group by all order by all",
    )
    if rows.empty:
        return []
    if "ecl" in rows:
        rows["effect"] = rows["ecl"] - rows["model_ecl"]
    columns: Columns = {
        "override_reason": ("Reason", text),
        **({} if scope.portfolio else {"portfolio": ("Portfolio", text)}),
        "override_author": ("By", text),
        "expiry": ("Until", month),
        "loans": ("Loans", amount),
        "model_ecl": ("Model's provision", amount),
        "effect": ("Judgement", change),
        "ecl": ("Provision", amount),
        "expected_loss": ("Expected loss", amount),
    }
    note = "Where management has changed the model's stage or figure."
    return [Exhibit("Overlays and overrides in force", mart, note, table(rows, columns))]


def trend(scope: Scope) -> list[Exhibit]:
    if (today := by_stage(scope)).empty:
        return []
    # Only the months that every portfolio has, or a new one would pass for a rise in risk.
    rows = scope.rows(
        "history.ecl_totals",
        f"select as_of_month, stage, {sums('ecl')} from (from {{}} where as_of_month <= '{today['month'].max()}' "
        "qualify count(distinct portfolio) over (partition by as_of_month) = count(distinct portfolio) over ()) "
        "group by all order by all",
    )
    if rows.empty or rows["as_of_month"].nunique() < 3:
        return []
    months = rows.set_index(["as_of_month", "stage"])["ecl"].unstack(fill_value=0).tail(_MOST_MONTHS)
    colours = dict(zip(STAGES, (BLUE, AMBER, NAVY), strict=True))
    series = [Series(f"Stage {stage}", months[stage], colours[int(stage)], "stack") for stage in months.columns]
    series.append(Series("Total", months.sum(axis=1, skipna=False), GREY))
    chart = Chart(series, "Month", "Provision", month, amount)
    return [drawn("Provision by month", "ecl_totals", chart, "As it was published for each month.")]
