"""Figures with nearly the same name, side by side."""

import pandas as pd

from warehouse.report.downside import losses
from warehouse.report.exhibits import Columns, Exhibit, listed
from warehouse.report.formats import amount, change, text
from warehouse.report.movement import written
from warehouse.report.provision import by_stage
from warehouse.report.scope import Scope, sums

_TO_STAGE_3 = {
    "expected_loss": "Regulatory expected loss in default",
    "discount_rate": "Discounting at the contract rate",
    "indirect_costs": "Leaving out indirect costs",
    "cycle": "Today's economy and collateral, not the long run's",
    "scenarios": "Weighting the scenarios",
    "own_estimates": "The lender's own estimates",
    "judgement": "Overlays and overrides",
    "ecl": "Provision in stage 3",
}


def measures(scope: Scope) -> list[Exhibit]:
    if (stages := by_stage(scope)).empty:
        return []

    def halves(rows: pd.DataFrame, is_in_default: "pd.Series[bool]", column: str) -> list[float]:
        return [rows.loc[side, column].sum(skipna=False) for side in (~is_in_default, is_in_default)]

    own = scope.rows("ecl_totals")
    found = [
        ("Provision", *halves(own, own["stage"] == 3, "ecl"), "What is booked: weighted over the scenarios."),
        ("Provision, base scenario", *halves(own, own["stage"] == 3, "base_ecl"), "The same in one scenario."),
    ]
    if len(ahead := losses(scope)):
        base = ahead.iloc[0]
        how = "Only 12 months for stage 2, at the capital rules' discount rate, and before overlays."
        found.append(("Loss in 12 months, base scenario", base["performing"], base["defaulted"], how))
    query = f"select {sums('expected_loss')} from {{}} where not is_in_default having count(*) > 0"
    rules = scope.rows("capital_requirements", query)
    is_known = len(rules) and "capital_requirements" not in scope.published.stale
    performing = rules["expected_loss"][0] if is_known else float("nan")
    defaulted = scope.rows("defaulted_totals")["expected_loss"]
    how = "For capital: long-run default rates and downturn losses, with margins; in default, the best estimate."
    found.append(("Regulatory expected loss", performing, defaulted.sum(skipna=False), how))
    rows = pd.DataFrame(found, columns=["name", "performing", "defaulted", "how"])
    rows["total"] = rows["performing"] + rows["defaulted"]
    rows = rows.assign(gap=rows["total"] - stages["ecl"].iloc[-1], is_total=rows.index == 0)
    columns: Columns = {
        "name": ("Figure", text),
        "performing": ("Performing loans", amount),
        "defaulted": ("Loans in default", amount),
        "total": ("Total", amount),
        "gap": ("Against the provision", change),
        "how": ("What it is", text),
    }
    note = "Several figures in this report are an expected loss. Only the first is in the accounts."
    return [listed("How the loss figures relate", "ecl_totals", rows, columns, note)]


def to_stage_3(scope: Scope) -> list[Exhibit]:
    if (totals := scope.rows("elbe_to_ecl", f"select {sums(*_TO_STAGE_3)} from {{}} having count(*) > 0")).empty:
        return []
    rows = pd.DataFrame({"name": _TO_STAGE_3, "amount": totals.iloc[0]}).loc[list(_TO_STAGE_3)]
    rows["is_total"] = rows.index.isin(["expected_loss", "ecl"])
    rows = written(rows[rows["is_total"] | rows["amount"].round().ne(0)], "amount")
    note = "The same loans in default, valued first by the capital rules and then for the accounts."
    columns: Columns = {"name": ("", text), "amount": ("Amount", str)}
    return [listed("From regulatory expected loss to stage 3", "elbe_to_ecl", rows, columns, note)]
