"""Why did the provision move?"""

import pandas as pd

from warehouse.report.exhibits import Columns, Exhibit, listed, missing
from warehouse.report.formats import amount, change, month, segment_name, text
from warehouse.report.provision import STAGES, by_stage
from warehouse.report.scope import Scope, once, sums

NO_EARLIER_MONTH = "There is no earlier month to compare with."
_STEPS = {
    "transfers_out": "Transfers out",
    "transfers_in": "Transfers in",
    "new_portfolios": "Portfolios reported for the first time",
    "new_loans": "New loans",
    "new_defaults": "New defaults",
    "derecognised": "Loans repaid or sold",
    "exits": "Loans that left",
    "write_offs": "Write-offs",
    "stage_change": "Loans changing stage",
    "stage_moves": "Loans changing stage",
    "credit_risk": "Risk and balances, same stage",
    "balance_changes": "Balances",
    "ageing": "Time in default",
    "changed_risk": "Risk and the economy",
    "scenarios": "Scenarios and weights",
    "changed_scenarios": "Scenarios and weights",
    "method": "Change of method",
    "changed_parameters": "New estimates",
    "changed_calibration": "Change of calibration",
    "judgement": "Overlays and overrides",
    "overrides": "Overlays and overrides",
}


def _today(scope: Scope) -> str:
    """The month of the provision, which after a partial build is not the run's."""
    rows = by_stage(Scope(scope.published, scope.portfolio))
    return "null" if rows.empty else f"'{rows['month'].max()}'"


@once
def roll_forward(scope: Scope) -> pd.DataFrame:
    """The opening, each step that moved and the closing: `step`, `name`, `amount` and, if known, each stage's part."""
    if not scope.has("allowance_movements"):
        return from_columns(scope, "ecl_movement", "ecl")
    rows = scope.rows(
        "allowance_movements",
        "select step, coalesce(stage, 0) as stage, min(from_month) as first, max(from_month) as last, "
        f"max(to_month) as month, {sums('allowance')} from ("
        # In its first month a portfolio opens at its own closing, which the book did not have a month before.
        "select * replace (if(from_month is null and step = 'opening', 'new_portfolios', step) as step) "
        f"from {{}} where to_month = {_today(scope)}) group by step, rollup (stage)",
    )
    if rows.empty or rows["first"].isna().all():
        return pd.DataFrame()
    steps = rows.set_index(["step", "stage"])["allowance"].unstack(fill_value=0)
    steps = steps.reindex(columns=[0, *STAGES], fill_value=0).set_axis(["amount", *map(str, STAGES)], axis=1)
    return _named(steps, rows["first"].min(), rows["last"].max(), rows["month"].max())


def from_columns(scope: Scope, mart: str, figure: str) -> pd.DataFrame:
    """The same from a mart that has a column for each step."""
    steps = [name for name in (f"opening_{figure}", *_STEPS, f"closing_{figure}") if scope.has(mart, name)]
    rows = scope.rows(
        mart,
        f"select min(from_month) as first, max(from_month) as last, max(to_month) as month, {sums(*steps)}, "
        "count(distinct portfolio) as portfolios from {}",
    )
    # The sum over some of the portfolios is not the book's.
    if rows.empty or rows["portfolios"][0] < max(len(scope.rows("portfolios")), 1):
        return pd.DataFrame()
    amounts = rows[steps].iloc[0].rename(lambda name: name.removesuffix(f"_{figure}")).to_frame("amount")
    return _named(amounts, *rows[["first", "last", "month"]].iloc[0])


def _named(steps: pd.DataFrame, first: pd.Timestamp, last: pd.Timestamp, now: pd.Timestamp) -> pd.DataFrame:
    moved = [name for name in steps.index if name not in ("opening", "closing") and steps.loc[name].round().ne(0).any()]
    moved.sort(key=lambda name: [*_STEPS, name].index(name))
    rows = steps.reindex(["opening", *moved, "closing"], fill_value=0).rename_axis("step").reset_index()
    since = month(first) if first == last else f"{month(first)} to {month(last)}"
    names = [since, *(_STEPS.get(name, name.replace("_", " ").capitalize()) for name in moved), month(now)]
    return rows.assign(name=names, is_total=rows["step"].isin(["opening", "closing"]))


def written(rows: pd.DataFrame, *columns: str) -> pd.DataFrame:
    """Steps are signed, and the totals that they lead from and to are not."""
    return rows.assign(
        **{name: rows[name].map(amount).where(rows["is_total"], rows[name].map(change)) for name in columns}
    )


def mart_of_movement(scope: Scope) -> str:
    return "allowance_movements" if scope.has("allowance_movements") else "ecl_movement"


def by_stages(scope: Scope) -> list[Exhibit]:
    title, rows, mart = "From the last month to this one", roll_forward(scope), mart_of_movement(scope)
    if rows.empty:
        return [missing(scope, title, mart, NO_EARLIER_MONTH)]
    figures = {str(n): (f"Stage {n}", str) for n in STAGES if str(n) in rows} | {"amount": ("Provision", str)}
    note = "The opening provision and the steps sum to the closing one."
    if "transfers_out" in set(rows["step"]):
        note += " A transfer carries last month's provision to the loan's new stage, where it is then measured anew."
    return [listed(title, mart, written(rows, *figures), {"name": ("", text), **figures}, note)]


@once
def charged(scope: Scope) -> pd.DataFrame:
    """From the change in the provision to the charge in the journal, which is last."""
    if (moved := roll_forward(scope)).empty or not scope.has("journal"):
        return pd.DataFrame()
    entries = scope.rows(
        "journal",
        f"select entry, {sums('net')} from (select entry, debit - credit as net from {{}} "
        f"where month = {_today(scope)} and account_role = 'impairment_charge') group by entry",
    ).set_index("entry")["net"]
    steps = moved.set_index("step")["amount"]
    rows = [
        ("Change in the provision", steps["closing"] - steps["opening"], False),
        *([(_STEPS["new_portfolios"], -steps["new_portfolios"], False)] if "new_portfolios" in steps else []),
        ("Provision used for write-offs", -steps.get("write_offs", 0), False),
        ("Recovered on loans written off", entries.get("recovery", 0), False),
        ("Charge to profit and loss", entries.sum(skipna=False), True),
    ]
    return pd.DataFrame(rows, columns=["name", "amount", "is_total"])


def charge(scope: Scope) -> list[Exhibit]:
    columns: Columns = {"name": ("", text), "amount": ("Amount", change)}
    rows, note = charged(scope), "A charge below zero is a release."
    return [listed("The charge to profit and loss", "journal", rows, columns, note)] if len(rows) else []


def transfers(scope: Scope) -> list[Exhibit]:
    rows = scope.rows(
        "stage_transfers",
        f"select from_stage, to_stage, min(from_month) as since, {sums('loans', 'gross_amount')} from {{}} "
        "group by all order by all",
    )
    if rows.empty:
        return []
    rows["move"] = [f"From stage {old} to {new}" for old, new in zip(rows["from_stage"], rows["to_stage"], strict=True)]
    columns: Columns = {"move": ("Move", text), "loans": ("Loans", amount), "gross_amount": ("Owed now", amount)}
    note = f"In the financial year so far: since {month(rows['since'].min())}, or since the loan was made."
    return [listed("Loans that changed stage", "stage_transfers", rows, columns, note)]


def in_default(scope: Scope) -> list[Exhibit]:
    title, rows = "Movement in the regulatory expected loss in default", scope.by_segment("expected_loss_movement")
    if rows.empty:
        return [missing(scope, title, "expected_loss_movement", NO_EARLIER_MONTH)]
    columns = {"segment": ("Segment", segment_name), "opening_expected_loss": (month(rows["from_month"][0]), amount)}
    columns |= {
        name: (heading, change) for name, heading in _STEPS.items() if name in rows and rows[name].round().ne(0).any()
    }
    columns["closing_expected_loss"] = (month(rows["to_month"][0]), amount)
    return [listed(title, "expected_loss_movement", rows, columns)]
