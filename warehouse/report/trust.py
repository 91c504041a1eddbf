"""Can we trust it?"""

from typing import NamedTuple

import pandas as pd

from warehouse.report import backtests, findings
from warehouse.report.exhibits import Columns, Exhibit, listed
from warehouse.report.formats import (
    Format,
    amount,
    counted,
    decimal,
    month,
    p_value,
    percent,
    segment_name,
    text,
    words,
)
from warehouse.report.movement import written
from warehouse.report.scope import Scope, once, sums

_DRIFT: dict[str, tuple[str, Format]] = {
    "expected_loss": ("Regulatory expected loss in default", amount),
    "rwa": ("RWA in default", amount),
    "long_run_lgd": ("Long-run LGD", percent),
    "downturn_lgd": ("Downturn LGD", percent),
    "final_lgd": ("LGD with margins", percent),
    "elbe": ("ELBE", percent),
    "lgd_in_default": ("LGD in-default", percent),
    "default_rate": ("Last year's default rate", percent),
    "recovered_share": ("Worth of last year's defaults", percent),
    "mix_by_segment": ("Stability of segments", decimal),
    "mix_by_age": ("Stability of ages in default", decimal),
    "mix_by_grade": ("Stability of grades", decimal),
}
_LEDGER = {
    "files": "Open loans in the files",
    "handed_over": "Loans replaced by others",
    "credit_balances": "Credit balances",
    "not_provisioned": "Loans that are not provided for",
    "in_default_and_not_in_files": "Loans in default that the files lack",
    "write_offs_still_in_balances": "Write-offs still in the balances",
    "other_balances": "Balances that are blank, or a register's own",
}


class Check(NamedTuple):
    name: str
    result: str
    is_alert: bool = False


@once
def _ledger(scope: Scope) -> pd.DataFrame:
    return scope.rows(
        "ledger_reconciliation",
        f"select item, {sums('amount', 'gap')}, count(distinct portfolio) as portfolios "
        "from (select *, abs(amount) as gap from {}) group by item order by min(position)",
    )


def ledger_check(scope: Scope) -> Check:
    name, rows = "General ledger", _ledger(scope)
    if rows.empty or (rows := rows[rows["item"] == "general_ledger_difference"]).empty:
        return Check(name, "Not compared")
    # Differences of opposite signs in two entities do not make a book agree.
    if (gap := rows["gap"].iloc[0]) != 0:
        return Check(name, f"Differs by {amount(gap) if not gap < 1 else 'under 1'}", not gap < 1)
    compared, portfolios = rows["portfolios"].iloc[0], len(scope.rows("portfolios"))
    return Check(name, "Agrees" if compared == portfolios else f"Agrees for {compared} of {portfolios}")


def calibration_check(scope: Scope) -> Check:
    name = "Model parameters"
    if not text(scope.published.run.get("calibration")):
        return Check(name, "Not approved")
    drifted = scope.rows("calibration_drift", "from {} where has_drifted", each_segment=True)
    return Check(name, "Approved, but drifted", True) if len(drifted) else Check(name, "Approved")


def closes(scope: Scope) -> pd.DataFrame:
    return scope.rows("closed_months", "from {} order by month desc, version desc")


def month_status(scope: Scope) -> str:
    rows, today = closes(scope), scope.rows("portfolios")["as_of_month"].max()
    if rows.empty or (rows := rows[rows["status"] == "closed"]).empty:
        return "Not closed"
    latest = rows["month"].iloc[0]
    return "Closed" if latest >= today else f"Not closed; the last close was {month(latest)}"


def tests_check(name: str, tests: pd.DataFrame) -> Check:
    rejected = int(tests["is_rejected"].sum())
    return Check(name, f"{rejected} of {len(tests)} rejected" if len(tests) else "None made", rejected > 0)


def checks(scope: Scope) -> list[Exhibit]:
    count, tests = len(findings.warnings(scope)), backtests.every_test(scope)
    kinds = (backtests.PROJECTION, backtests.PROVISIONS, backtests.WORKOUTS, backtests.GRADES)
    found = [
        Check("Warnings", counted(count, "warning") if count else "None", count > 0),
        ledger_check(scope),
        calibration_check(scope),
        Check("This month", month_status(scope)),
        *(tests_check(f"Back-tests: {kind[0].lower()}{kind[1:]}", tests[tests["kind"] == kind]) for kind in kinds),
    ]
    note = "A back-test sets a past estimate against what then happened. Among many, a few rejections can be "
    note += "chance. An open month's figures can still change."
    columns: Columns = {"name": ("Check", text), "result": ("Result", text)}
    return [listed("The checks at a glance", "data_quality", pd.DataFrame(found), columns, note)]


def warnings(scope: Scope) -> list[Exhibit]:
    if not (found := findings.warnings(scope)):
        return []
    rows = pd.DataFrame(found).assign(
        finding=[findings.said(row) + findings.examples(row) for row in found],
        exposure=["" if pd.isna(row["exposure"]) else amount(row["exposure"]) for row in found],
    )
    columns: Columns = {
        "finding": ("What was found", text),
        **({} if scope.portfolio else {"portfolio": ("Portfolio", text)}),
        **({"exposure": ("Amount concerned", str)} if rows["exposure"].any() else {}),
    }
    note = "The weightiest first. The amount is mostly the exposure of the loans concerned, and not an error in the "
    return [
        listed("Warnings", "data_quality", rows, columns, f"{note}provision. The remedies are in the run's record.")
    ]


def rejected(scope: Scope) -> list[Exhibit]:
    tests = backtests.every_test(scope)
    if (rows := tests[tests["is_rejected"]]).empty:
        return []
    rows = rows.assign(side=rows["is_low"].map({True: "Understated", False: "Overstated"}), is_alert=rows["is_low"])
    columns: Columns = {
        "kind": ("Test", text),
        **({} if scope.portfolio else {"portfolio": ("Portfolio", text)}),
        "loans": ("Loans", text),
        "what": ("Figure", text),
        "expected": ("Estimated", str),
        "came": ("Actual", str),
        "side": ("Risk was", text),
        "p_value": ("p-value", p_value),
    }
    note = "Every test that was rejected, in any segment. The smaller the p-value, the less likely it is chance."
    marts = "projection_tests, provision_backtests, backtests, pd_backtests"
    return [listed("Back-tests that were rejected", marts, rows, columns, note)]


def ledger(scope: Scope) -> list[Exhibit]:
    if (items := _ledger(scope)).empty:
        return []
    amounts = items.set_index("item")["amount"]
    steps = amounts.drop("general_ledger_difference", errors="ignore")
    found = [(_LEDGER.get(str(item), words(item)), value, item == "files") for item, value in steps.items()]
    found.append(("Owed on the loans provided for", steps.sum(skipna=False), True))
    note = "No totals of the general ledger were given, so the book is tied only to the loan files."
    if len(steps) < len(amounts):
        found.append(("Not explained", amounts["general_ledger_difference"], False))
        found.append(("General ledger", amounts.sum(skipna=False), True))
        note = "Each difference between the loan files, the amount provided for and the general ledger."
    rows = written(pd.DataFrame(found, columns=["name", "amount", "is_total"]), "amount")
    columns: Columns = {"name": ("", text), "amount": ("Amount", str)}
    return [listed("From the loan files to the general ledger", "ledger_reconciliation", rows, columns, note)]


def drift(scope: Scope) -> list[Exhibit]:
    shown = "true" if scope.segment else "segment = '(all)' or has_drifted"
    rows = scope.by_segment("calibration_drift", shown, f"list_position({list(_DRIFT)}, measure)")
    if rows.empty:
        return []
    kinds = [_DRIFT.get(name, (words(name), decimal)) for name in rows["measure"]]
    for column in ("approved", "today"):
        rows[column] = [write(value) for (_, write), value in zip(kinds, rows[column], strict=True)]
    rows = rows.assign(
        measure=[name for name, _ in kinds],
        verdict=rows["has_drifted"].map({True: "Drifted", False: "Within tolerance"}).fillna("Not judged"),
        is_alert=rows["has_drifted"],
        is_total=False,
    )
    columns: Columns = {
        "measure": ("Measure", text),
        "segment": ("Segment", segment_name),
        "approved": ("Approved", str),
        "today": ("Estimated today", str),
        "verdict": ("Verdict", text),
    }
    note = "The figures in this report use the approved parameters. "
    note += "" if scope.segment else "A segment is listed only where it has drifted."
    return [listed(f"Drift from the calibration {rows['calibration'][0]}", "calibration_drift", rows, columns, note)]


def closed_months(scope: Scope) -> list[Exhibit]:
    if (rows := closes(scope).head(13)).empty:
        return []
    columns: Columns = {
        "month": ("Month", month),
        "status": ("Status", words),
        "closed_by": ("Closed by", text),
        "allowance": ("Provision", amount),
        **({"note": ("Note", text)} if rows["note"].notna().any() else {}),
        **({"reason": ("Why it was reopened", text)} if rows["reason"].notna().any() else {}),
    }
    return [listed("Closed months", "closed_months", rows, columns, "A closed month's figures are sealed.")]
