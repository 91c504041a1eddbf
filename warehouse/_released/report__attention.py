import re
from dataclasses import replace
from typing import Any

import pandas as pd

from warehouse._released.report__blocks import Block, Marts, Section, amount, change, percent, text
from warehouse.report.findings import mart_of

__all__ = ["changes", "needs_attention", "warnings", "with_warnings"]

_WHOLE = "from {} where segment = '(all)'"
_MOST_WARNINGS, _MOST_STEPS = 5, 3
_STEPS = {
    "new_loans": "new loans",
    "new_defaults": "new defaults",
    "exits": "exits",
    "stage_moves": "moves between stages",
    "balance_changes": "balances",
    "ageing": "ageing",
    "changed_scenarios": "the scenarios",
    "changed_parameters": "new estimates",
    "changed_risk": "the loans' risk and the economy",
    "changed_calibration": "the change of calibration",
    "overrides": "overrides",
}
_MOVEMENTS = (
    ("Expected credit loss", "ecl_movement", "ecl"),
    ("Expected loss on loans in default", "expected_loss_movement", "expected_loss"),
)


def warnings(marts: Marts) -> list[dict[Any, Any]]:
    """The weightiest first. A restored run of an earlier release has no exposures."""
    rows = marts.rows(
        "data_quality",
        "from (from {} union all by name select null::double as exposure where false) "
        "where severity = 'warning' order by exposure desc nulls last, affected desc, check_name",
    )
    return rows.to_dict("records")


def changes(marts: Marts) -> list[str]:
    sentences = [
        _movement(label, row, figure)
        for label, mart, figure in _MOVEMENTS
        for row in marts.rows(mart, _WHOLE).to_dict("records")
    ]
    for month in marts.rows("expected_loss_movement", _WHOLE).get("from_month", []):
        query = "select long_run_lgd from history.long_run_lgd where (portfolio, segment, as_of_month) = (?, ?, ?)"
        for (before,) in marts.connection.execute(query, [marts.portfolio, "(all)", month.date()]).fetchall():
            then, now = percent(before), percent(marts.rows("long_run_lgd", _WHOLE)["long_run_lgd"].iloc[0])
            sentences.append(f"Long-run LGD {'stayed at' if then == now else f'went from {then} to'} {now}.")
    return sentences or ["There is no earlier month to compare with. `lgd backfill` adds some."]


def _movement(label: str, row: dict[Any, Any], figure: str) -> str:
    before, now, since = row[f"opening_{figure}"], row[f"closing_{figure}"], f"{row['from_month']:%Y-%m}"
    if pd.isna(now - before):
        return f"{label} was {amount(before)} at {since}, and is {amount(now)} now."
    moved = (
        f"{'rose' if now > before else 'fell'} by {amount(abs(now - before))} to"
        if round(now - before)
        else "stayed at"
    )
    steps = {words: row[name] for name, words in _STEPS.items() if pd.notna(row.get(name)) and round(row[name])}
    largest = sorted(steps, key=lambda words: -abs(steps[words]))[:_MOST_STEPS]
    causes = ", ".join(f"{words} ({change(steps[words])})" for words in largest)
    return f"{label} {moved} {amount(now)} since {since}." + (causes and f" The largest steps: {causes}.")


def needs_attention(found: list[dict[Any, Any]]) -> list[str]:
    """The first sentence of each. A calibration that no longer fits comes before any amount."""
    ordered = sorted(found, key=lambda row: not row["check_name"].startswith("calibration"))
    lines = [
        re.split(r"(?<=\.) ", row["finding"])[0]
        + ("" if pd.isna(row["exposure"]) else f" At stake: {amount(row['exposure'])}.")
        for row in ordered[:_MOST_WARNINGS]
    ]
    rest = len(found) - len(lines)
    return lines + [f"{rest} more warning(s) stand beside their figures, and under data quality."] * (rest > 0)


def with_warnings(sections: list[Section], found: list[dict[Any, Any]]) -> list[Section]:
    """Each warning goes to the first block that shows its mart."""
    waiting: dict[str, list[str]] = {}
    for row in found:
        mart = mart_of(row)
        examples = text(row["examples"])
        if set(examples.split("; ")) <= {"(all)", "(none)"}:
            examples = ""
        waiting.setdefault(mart, []).append(row["finding"] + (examples and f" Such as {examples}."))

    def warned(block: Block) -> Block:
        return replace(block, warnings=[line for mart in block.mart.split(", ") for line in waiting.pop(mart, [])])

    return [Section(section.title, list(map(warned, section.blocks))) for section in sections]
