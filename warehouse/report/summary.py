"""The first screen: a short answer to each of the committee's five questions."""

import pandas as pd

from warehouse.report import backtests, capital, downside, findings, movement, provision, trust
from warehouse.report.exhibits import Columns, Exhibit, lines, missing, table
from warehouse.report.formats import (
    amount,
    change,
    counted,
    month,
    percent_change,
    ratio,
    short,
    text,
)
from warehouse.report.scope import Scope, sums

_MOST_STEPS, _MOST_WARNINGS = 6, 3


def _signed(value: float) -> str:
    return ("+" if value >= 0.5 else "") + short(value)


def what(scope: Scope) -> list[Exhibit]:
    title, rows, moved = "What is the provision?", provision.by_stage(scope), movement.roll_forward(scope)
    if rows.empty:
        return [_in_default_alone(scope, title)]
    total = rows.iloc[-1]
    lead = f"at {month(total['month'])}, or {total['cover'] or 'none'} of {short(total['balance'])} owed."
    if pd.isna(total["ecl"]):
        lead = f"at {month(total['month'])}, as some loans have no figure. See the warnings."
    if len(moved):
        opening = moved.iloc[0]
        lead += f" {opening['name']}: {short(opening['amount'])}."
        if "1" in moved:
            rows = rows.assign(change=rows["ecl"] - opening[["1", "2", "3", "amount"]].astype(float).to_numpy())
    columns: Columns = {
        "name": ("", text),
        "ecl": ("Provision", amount),
        "change": ("Change", change),
        "cover": ("Cover", str),
    }
    note = provision.left_out(scope)
    if len(charged := movement.charged(scope)):
        charge = charged["amount"].iloc[-1]
        side = "release" if charge < 0 else "charge"
        note = f"After write-offs and recoveries, the {side} to profit and loss is {amount(abs(charge))}. {note}"
    return [Exhibit(title, "ecl_totals", note, table(rows, columns), headline=short(total["ecl"]), lead=lead)]


def _defaulted(scope: Scope) -> pd.DataFrame:
    query = f"select {sums('loans', 'balance', 'expected_loss', 'rwa')} from {{}} having count(*) > 0"
    return scope.rows("defaulted_totals", query)


def _in_default_alone(scope: Scope, title: str) -> Exhibit:
    if scope.has("ecl_totals") or (rows := _defaulted(scope)).empty:
        return missing(scope, title, "ecl_totals", "There are no loans on the book.")
    total = rows.iloc[0]
    figures = lines(
        ("Loans in default", amount(total["loans"]), False),
        ("Owed on them", amount(total["balance"]), False),
        ("Their expected loss", amount(total["expected_loss"]), False),
    )
    lead = "is the expected loss on loans in default alone. This run did not work out the whole book's provision."
    return Exhibit(title, "defaulted_totals", "", figures, headline=short(total["expected_loss"]), lead=lead)


def why(scope: Scope) -> list[Exhibit]:
    title, rows, mart = "Why did it move?", movement.roll_forward(scope), movement.mart_of_movement(scope)
    if not scope.has("ecl_totals"):
        mart = "expected_loss_movement"
        rows = movement.from_columns(scope, mart, "expected_loss")
    if rows.empty:
        return [missing(scope, title, mart, movement.NO_EARLIER_MONTH)]
    opening, closing = rows.iloc[0], rows.iloc[-1]
    named = rows.iloc[1:-1].replace({"name": dict.fromkeys(("Transfers out", "Transfers in"), "Between segments")})
    steps = named.groupby("name", sort=False)["amount"].agg(lambda own: own.sum(skipna=False))
    steps = steps[steps.round().ne(0)].sort_values(key=lambda own: own.abs(), ascending=False, na_position="first")
    if len(steps) > _MOST_STEPS:
        rest = pd.Series({"Other steps": steps.iloc[_MOST_STEPS - 1 :].sum(skipna=False)})
        steps = pd.concat([steps.iloc[: _MOST_STEPS - 1], rest])
    shown = pd.DataFrame(
        {"name": steps.index, "amount": steps.to_numpy(), "bar": (steps / steps.abs().max()).to_numpy()}
    )
    moved = closing["amount"] - opening["amount"]
    share = ratio(moved, opening["amount"])
    lead = f"since {opening['name']}{'' if pd.isna(share) else f', or {percent_change(share)}'}."

    figures = table(shown, {"name": ("", text), "amount": ("", change)})
    return [Exhibit(title, mart, "", figures, headline=_signed(moved), lead=lead)]


def how_much_capital(scope: Scope) -> list[Exhibit]:
    title, rows = "What is the capital?", capital.by_class(scope)
    if rows.empty:
        if len(defaulted := _defaulted(scope)):
            lead = "of risk-weighted assets (RWA) on loans in default alone. This run has none for the rest."
            note = capital.NO_CLASS if scope.has("capital_requirements") else ""
            return [Exhibit(title, "defaulted_totals", note, headline=short(defaulted["rwa"][0]), lead=lead)]
        return [missing(scope, title, "capital_requirements", capital.NO_CLASS)]
    total = rows.iloc[-1]
    before = capital.earlier(scope).to_dict("records")
    found = [("Risk-weighted assets (RWA)", amount(total["rwa"]), False)]
    found += [(f"RWA since {month(row['month'])}", change(total["rwa"] - row["rwa"]), False) for row in before]
    # Own funds are an entity's, over all of its portfolios.
    if scope.segment is None and len(scope.rows("portfolios")) == len(Scope(scope.published).rows("portfolios")):
        funds = scope.rows("capital_totals", f"select {sums('shortfall')} from {{}} where ead is not null")
        found.append(("Shortfall of provisions", amount(funds["shortfall"][0]), False))
    lead, note = "at the minimum of 8% of RWA.", capital.left_out(scope)

    return [Exhibit(title, "capital_requirements", note, lines(*found), headline=short(total["minimum"]), lead=lead)]


def _next_year(scope: Scope) -> pd.DataFrame:
    rows = downside.losses(scope)
    return rows if rows.empty else rows[rows["horizon_months"] == 12]


def how_bad(scope: Scope) -> list[Exhibit]:
    title, year = "What could we lose?", _next_year(scope)
    if year.empty:
        return [missing(scope, title, "loss_projections", "There are no loans on the book.")]
    known = year.dropna(subset="loss")
    if scope.portfolio is None and len(known) < len(year):
        parts = {name: _next_year(Scope(scope.published, name)) for name in scope.rows("portfolios")["portfolio"]}
        found = [(name, amount(own["loss"].max()), False) for name, own in parts.items() if len(own)]
        why = "Not every portfolio has a figure in every scenario. Each one's worst loss within 12 months:"
        return [Exhibit(title, "loss_projections", table=lines(*found), absent=why)]
    if known.empty:
        return [Exhibit(title, "loss_projections", absent="The loss on performing loans is unknown.")]
    worst = known.nlargest(1, "loss").iloc[0]
    found = [("Base scenario", amount(year["loss"].iloc[0]), False)]
    found += [(f"Worst scenario: {worst['scenario']}", amount(worst["loss"]), False)] * (worst["scenario"] != "base")
    if scope.portfolio and scope.segment is None:
        tail = scope.rows("loss_distribution", "from {} where horizon_months = 12 and percentile = 0.99")
        found += [("One year in a hundred", amount(loss), False) for loss in tail.get("loss", [])]
    lead = f"in 12 months of the {'base' if worst['scenario'] == 'base' else 'worst'} scenario, with today's defaults."
    note = f"{counted(len(year) - len(known), 'scenario')} with no figure." * (len(known) < len(year))
    return [Exhibit(title, "loss_projections", note, lines(*found), headline=short(worst["loss"]), lead=lead)]


def how_sure(scope: Scope) -> list[Exhibit]:
    count = len(findings.warnings(scope))
    found = lines(
        trust.tests_check("Back-tests", backtests.every_test(scope)),
        trust.ledger_check(scope),
        trust.calibration_check(scope),
    )
    headline = counted(count, "warning") if count else "No warnings"
    return [Exhibit("Can we trust it?", "data_quality", "", found, headline=headline)]


def attention(scope: Scope) -> list[Exhibit]:
    found = [findings.told(warning, scope) for warning in findings.warnings(scope)]
    title = "What needs attention" + f": the first {_MOST_WARNINGS} of {len(found)}" * (len(found) > _MOST_WARNINGS)
    shown = table(pd.DataFrame({"finding": found[:_MOST_WARNINGS]}), {"finding": ("", text)})
    return [Exhibit(title, "data_quality", table=shown)] if found else []
