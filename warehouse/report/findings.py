"""The run's findings in a committee's words, and the figures that each warning bears on."""

import re
from typing import Any

import pandas as pd

from warehouse.report.scope import Published, Scope, once

# A warning stands beside the mart of the first pattern that its `part:check_name` matches.
_MART_OF_WARNING = {
    r".*:(calibration|setting_waits)": "calibration_drift",
    r".*:(general_ledger|no_control_total)": "ledger_reconciliation",
    r".*:(earlier_month|method_changed|change_not_isolated|loan_missing|write_off_unknown)": "allowance_movements",
    r"capital:pd_rejected": "pd_backtests",
    r"capital:": "capital_requirements",
    r"in_default:(override|provision_model|recent_|current_|grade_|ltv_|no_exposure)": "defaulted_totals",
    r"realised:stale": "defaulted_totals",
    r"in_default:provisions_rejected": "provision_backtests",
    r"in_default:backtest": "backtests",
    r"in_default:(elbe_|workouts_)": "defaulted_totals",
    r"in_default:mai_": "in_default_curves",
    r"(in_default|realised):": "long_run_lgd",
    r"survival:": "lgd_model_scores",
    r"network:": "elbe_network_scores",
    r"default_rates:": "default_rate_forecasts",
    r"stress:": "stress_percentiles",
    r"projection:projection_backtest": "projection_backtests",
    r"scenarios:|.*:scenario": "scenario_losses",
    r"projection:": "ecl_totals",
}
_NAME = re.compile(r"`[^`]*`|\b[a-z]+(?:_[a-z0-9]+)+\b")
_REMEDY = re.compile(
    r"(If|Add|Check|Consider|Correct|Extend|Give|Join|List|Make|Map|Name|Renew|Review|Run|See|Set|Split|Supply|Use)\b"
)
_SIDE_MODELS = {
    "stress": "Stress test of the bad-loan rate: ",
    "default_rates": "Forecast of default rates: ",
    "network": "Challenger network: ",
}
_IN_WORDS = {
    "min_sample_size": "the least sample allowed",
    "max_workout_months": "the longest workout allowed",
    "default_days_past_due": "the days past due that start a default",
    "drift.max_age_months": "the age allowed",
    "is_default": "default flag",
    "grade_by": "the grades",
    "provision_model": "the chosen loan-level model",
    "control_totals": "the ledger's file",
    "loans": "the loan file",
    "mai": "MAI",
}


def plain(finding: str) -> str:
    """What was found, without its remedy or the names of settings. The report's last part has the whole text."""
    first, *rest = re.split(r"(?<=\.) ", finding)
    sentences = [first, *(one for one in rest if not _REMEDY.match(one))]
    sentences = [re.sub(r"[:;,] (see|set|add|give|supply|check) .*", ".", one) for one in sentences]
    kept = " ".join([sentences[0], *(one for one in sentences[1:] if not _NAME.search(one))])
    worded = _NAME.sub(lambda found: _IN_WORDS.get(name := found[0].strip("`"), name.replace("_", " ")), kept)
    # The loans that "these" points to are listed in the mart, and not here.
    worded = re.sub(r"\b([Tt])hese\b", lambda found: "Some" if found[1] == "T" else "some", worded, count=1)
    return worded[:1].upper() + worded[1:]


@once
def _everything(whole: Scope) -> list[dict[Any, Any]]:
    # The first release gave no exposures.
    rows = whole.rows(
        "data_quality",
        "from (from {} union all by name select null::double as exposure where false) order by severity desc, "
        "check_name not like 'calibration%', exposure desc nulls last, portfolio, check_name",
    )
    return rows.to_dict("records")


def findings(published: Published) -> list[dict[Any, Any]]:
    """Warnings first, and the weightiest of them first. A calibration that no longer fits comes before any amount."""
    return _everything(Scope(published))


def of(scope: Scope) -> list[dict[Any, Any]]:
    """A portfolio's own findings, and those about the whole workspace."""
    return [
        row
        for row in findings(scope.published)
        if scope.portfolio is None or pd.isna(row["portfolio"]) or row["portfolio"] == scope.portfolio
    ]


def warnings(scope: Scope) -> list[dict[Any, Any]]:
    return [row for row in of(scope) if row["severity"] == "warning"]


def said(warning: dict[Any, Any]) -> str:
    """A warning about a model beside the provision's own names that model."""
    return _SIDE_MODELS.get(warning["part"], "") + plain(warning["finding"])


def told(warning: dict[Any, Any], scope: Scope) -> str:
    """It says what it is about wherever that is not the scope itself."""
    is_own = pd.isna(warning["portfolio"]) or (scope.portfolio is not None and scope.segment is None)
    about = "" if is_own else f"{warning['portfolio']}{', all segments' if scope.segment else ''}: "
    return about + said(warning)


def mart_of(warning: dict[Any, Any]) -> str:
    key = f"{warning['part']}:{warning['check_name']}"
    return next((mart for pattern, mart in _MART_OF_WARNING.items() if re.match(pattern, key)), "")


def examples(finding: dict[Any, Any]) -> str:
    """A sentence to follow the finding. Backticks there are the product's, around a setting's name."""
    if pd.isna(given := finding["examples"]) or set(given.split("; ")) <= {"(all)", "(none)"}:
        return ""
    named = re.sub(r"`([\w.]+)`", lambda name: name[1].replace("_", " "), given)
    return f" For example: {named}."
