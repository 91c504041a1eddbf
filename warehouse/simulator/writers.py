"""Write the simulated economy, and the bank in Freddie Mac's layout."""

from pathlib import Path
from typing import Any, Literal

import pandas as pd

from warehouse.database.sql import literal
from warehouse.simulator.bank import Bank
from warehouse.simulator.behaviour import LIQUIDATED, OPEN, REPAID
from warehouse.simulator.databases import batch_databases, named
from warehouse.simulator.economy import PUBLISHED_SERIES
from warehouse.simulator.histories import COST, RECOVERY


def write_macro(bank: Bank, path: Path) -> dict[str, Any]:
    """Write the economy, and return the `macro` section for an lgd.yml two levels up."""
    path.parent.mkdir(parents=True, exist_ok=True)
    table = pd.DataFrame({"month": bank.dates(range(bank.months))})
    section = {}
    for name in PUBLISHED_SERIES:
        values = getattr(bank.economy, name)
        is_rate = name not in ("gdp", "house_prices")
        table[name] = (values[: bank.months] * (100 if is_rate else 1)).round(3)
        section[name] = {"file": f"{path.parent.name}/{path.name}", "column": name} | (
            {"unit": "percent"} if is_rate else {}
        )
    table.to_csv(path, index=False)
    return section


def _columns(width: int, given: dict[int, str]) -> str:
    return ", ".join(f"{given.get(number, 'null')} as c{number}" for number in range(1, width + 1))


def _origination_query(is_release_47: bool) -> str:
    given = {
        1: "credit_score::integer",
        2: "strftime(calendar(origination + 1), '%Y%m')",
        3: "'N'",
        4: "strftime(calendar(origination + term), '%Y%m')",
        6: "0",
        7: "1",
        8: named("segment", ("P", "S", "I")),
        10: "round(100 * dti)::integer",
        11: "amount::bigint",
        13: "(100 * rate)::decimal(6, 3)",
        14: named("channel", ("R", "B", "C")),
        15: "'N'",
        16: "'FRM'",
        17: named("region", ("DC", "FL", "KS", "HI")),
        18: "'SF'",
        20: "loan_id",
        21: "'P'",
        22: "term",
        23: "1 + has_guarantor::integer",
        24: "'SIMULATED'",
    } | dict.fromkeys((9, 12), "coalesce(round(100 * ltv)::integer, 999)")
    given |= {25: "'N'", 30: "'N'", 31: "9999"} if is_release_47 else {25: "'SIMULATED'", 31: "'N'"}
    return f"select {_columns(31 if is_release_47 else 32, given)} from loans order by loan"


def _performance_query(is_release_47: bool) -> str:
    cost_sign = 1 if is_release_47 else -1

    def on_sale(amount: str) -> str:
        return f"case when closure = {LIQUIDATED} then ({amount})::decimal(14, 2) end"

    accrued = "round(months.balance * months.rate * days_past_due / 360, 2)"
    period = "strftime(calendar(month), '%Y%m')"
    given = {
        1: "loan_id",
        2: period,
        3: f"(case when closure = {OPEN} then months.balance else 0 end)::decimal(14, 2)",
        4: "days_past_due // 30",
        5: "month - origination",
        6: "origination + term - month",
        8: "case when is_modified then 'P' end",
        9: f"case closure when {REPAID} then '01' when {LIQUIDATED} then '03' end",
        10: f"case when closure <> {OPEN} then {period} end",
        11: "(100 * months.rate)::decimal(6, 3)",
        12: "'0.00'",
        14: on_sale("0"),
        15: on_sale(f"{-cost_sign} * proceeds"),
        16: on_sale("0"),
        17: on_sale(f"{cost_sign} * costs"),
        22: on_sale(f"{cost_sign} * (months.balance + {accrued} + costs - proceeds)"),
        26: "999",
        27: f"case when closure <> {OPEN} then months.balance::decimal(14, 2) end",
        28: on_sale(accrued),
        32: "months.balance::decimal(14, 2)",
    }
    # Freddie Mac reports a workout's costs in one sum, when it closes.
    return f"""
        with sales as (
            select episode, sum(amount) filter (kind = {RECOVERY} and is_closing) as proceeds,
                coalesce(sum(amount) filter (kind = {COST}), 0) as costs
            from flows group by episode
        )
        select {_columns(35 if is_release_47 else 32, given)}
        from months join loans using (loan) left join sales using (episode) order by loan, month"""


def write_freddie_mac(bank: Bank, folder: Path, signs: Literal["old", "new"] = "new") -> dict[str, Any]:
    """Write Freddie Mac's layout, from Release 47 (`new`) or before it, and return the portfolio's entry."""
    folder.mkdir(parents=True, exist_ok=True)
    queries = {"orig": _origination_query(signs == "new"), "perf": _performance_query(signs == "new")}
    for number, connection in enumerate(batch_databases(bank), 1):
        for name, query in queries.items():
            target = literal(folder / f"{name}_{number:04d}.txt")
            connection.execute(f"copy ({query}) to {target} (format csv, delimiter '|', header false)")
    return {"format": "freddie_mac", "files": f"{folder.name}/*.txt"}
