"""What is the capital?"""

import pandas as pd

from warehouse.report.exhibits import Columns, Exhibit, listed, missing
from warehouse.report.formats import amount, change, percent, text, words
from warehouse.report.scope import Scope, once, sums

# CRR, article 92(1)(c).
MINIMUM_RATIO = 0.08
NO_CLASS = "No loan has been given a regulatory exposure class, which the risk weights need."


@once
def by_class(scope: Scope) -> pd.DataFrame:
    """Performing loans by exposure class, then the loans in default, then their total. All have a class."""
    rows = scope.rows(
        "capital_requirements",
        f"select name, name is null as is_total, max(as_of_month) as month, count(*) as loans, "
        f"{sums('ead', 'rwa', 'expected_loss', 'provision')} "
        "from (select *, if(is_in_default, 'in_default', exposure_class) as name from {} "
        "where exposure_class is not null) group by rollup (name) having count(*) > 0 "
        "order by is_total, name = 'in_default', rwa desc",
    )
    if rows.empty:
        return rows
    weight = rows["rwa"] / rows["ead"].where(rows["ead"] != 0)
    return rows.assign(name=rows["name"].fillna("total"), weight=weight, minimum=MINIMUM_RATIO * rows["rwa"])


@once
def left_out(scope: Scope) -> str:
    query = f"select {sums('ead')} from {{}} where exposure_class is null having count(*) > 0"
    rows = scope.rows("capital_requirements", query)
    return "" if rows.empty else f"Exposure of {amount(rows['ead'][0])} has no regulatory class, and is left out."


def earlier(scope: Scope) -> pd.DataFrame:
    """The `rwa` and `month` of the latest earlier month, if it had the same portfolios with a class."""
    query = (
        f"select as_of_month as month, {sums('rwa')}, list(distinct portfolio order by portfolio) as portfolios "
        f"from {{}} where exposure_class is not null and as_of_month <= '{by_class(scope)['month'].max()}' "
        "group by 1 order by 1 desc limit 2"
    )
    rows = scope.rows("history.capital_requirements", query)
    return rows.tail(1 if len(rows) == 2 and len(set(map(tuple, rows["portfolios"]))) == 1 else 0)


def requirements(scope: Scope) -> list[Exhibit]:
    title, rows = "Risk-weighted assets (RWA)", by_class(scope)
    if rows.empty:
        return [missing(scope, title, "capital_requirements", NO_CLASS)]
    columns: Columns = {
        "name": ("Class", words),
        "loans": ("Loans", amount),
        "ead": ("Exposure", amount),
        "weight": ("Risk weight", percent),
        "rwa": ("RWA", amount),
        "minimum": ("Capital at 8%", amount),
        "expected_loss": ("Regulatory expected loss", amount),
        "provision": ("Provision", amount),
    }
    note = "Credit risk under the internal ratings-based (IRB) approach. The 8% is the legal minimum, before buffers "
    return [listed(title, "capital_requirements", rows, columns, f"{note}and the output floor. {left_out(scope)}")]


def own_funds(scope: Scope) -> list[Exhibit]:
    rows = scope.rows("capital_totals", "from {} order by entity, currency")
    if rows.empty or (rows["rwa"].isna().all() and rows["backstop"].eq(0).all()):
        return []
    rows["entity"] = rows["entity"].replace("(none)", "No entity named")
    if len(rows) > 1 and rows["currency"].nunique(dropna=False) == rows["as_of_month"].nunique() == 1:
        total = rows.select_dtypes("number").sum(skipna=False).to_dict() | {"entity": "Total"}
        rows = pd.DataFrame([*rows.assign(is_total=False).to_dict("records"), total | {"is_total": True}])
    columns: Columns = {
        "entity": ("Entity", text),
        **({"currency": ("Currency", text)} if rows["currency"].nunique() > 1 else {}),
        "rwa": ("RWA", amount),
        "expected_loss": ("Regulatory expected loss", amount),
        "provisions": ("Provision", amount),
        "shortfall": ("Shortfall", amount),
        "excess": ("Excess", amount),
        "backstop": ("Backstop", amount),
    }
    note = (
        "A shortfall of provisions against regulatory expected loss is deducted from core capital (CET1), and so is "
        "the backstop for old non-performing loans. An excess counts as Tier 2, up to 0.6% of RWA. An excess on loans "
        "in default may not cover a shortfall on the others, so an entity can have both."
    )
    return [listed("What provisions do to own funds", "capital_totals", rows, columns, note)]


def under_scenarios(scope: Scope) -> list[Exhibit]:
    rows = scope.rows(
        "capital_scenarios",
        f"select scenario, year, count(*) as segments, {sums('provisions', 'charge', 'rwa')} from {{}} group by 1, 2 "
        "order by scenario <> 'base', scenario, year",
    )
    if rows.empty:
        return []
    # The mart leaves out a segment that a scenario has no figure for.
    rows.loc[rows["segments"] < rows["segments"].max(), ["provisions", "charge", "rwa"]] = None
    today, ahead = rows.iloc[0], rows[rows["year"] > 0]
    ahead = ahead.assign(
        when=[f"{'Base' if name == 'base' else name}, year {year}" for name, year in ahead[["scenario", "year"]].values]
    )
    columns: Columns = {
        "when": ("Scenario", text),
        "charge": ("The year's charge", change),
        "provisions": ("Provision at its end", amount),
        **({"rwa": ("RWA at its end", amount)} if pd.notna(today["rwa"]) else {}),
    }
    note = f"If one scenario came true, from today's provision of {amount(today['provisions'])}"
    note += f" and RWA of {amount(today['rwa'])}" if "rwa" in columns else ""
    note += ". No loan is made or written off, so the book runs down."
    return [listed("The next three years", "capital_scenarios", ahead, columns, note)]
