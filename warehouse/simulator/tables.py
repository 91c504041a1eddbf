"""The simulated bank as input tables: tidy at first, and then retold in each of its patterns."""

from pathlib import Path
from typing import Any, Literal

from warehouse.database.sql import literal
from warehouse.simulator.bank import Bank
from warehouse.simulator.behaviour import OUTCOMES
from warehouse.simulator.book import CHANNELS, ENTITIES, REGIONS, SEGMENTS
from warehouse.simulator.databases import batch_databases, named
from warehouse.simulator.histories import FLOW_KINDS
from warehouse.simulator.patterns import INDIRECT_COST_RATE, Form, Pattern

# `owed`, `is_in_default` and `has_defaulted` serve the retellings, and are not written.
_TIDY = f"""
    create table out_loans as
    select loan_id, {named("entity", ENTITIES)} as entity, {named("segment", SEGMENTS)} as segment,
        calendar(origination) as origination_date, amount::bigint as original_amount, term,
        credit_score::integer as credit_score, ltv, dti, has_guarantor,
        {named("region", REGIONS)} as region, {named("channel", CHANNELS)} as channel
    from loans;

    create table out_loan_months as
    select loan_id, calendar(month) as month,
        (case when {named("closure", OUTCOMES)} = 'open' then months.balance else 0 end)::decimal(14, 2) as balance,
        days_past_due, months.rate::decimal(6, 4) as interest_rate,
        nullif({named("closure", OUTCOMES)}, 'open') as closure, is_modified,
        months.balance::decimal(14, 2) as owed, is_in_default, episode >= 0 as has_defaulted
    from months join loans using (loan);

    create table out_cash_flows as
    select loan_id, calendar(month) as date, {named("kind", FLOW_KINDS)} as kind, flows.amount::decimal(14, 2) as amount
    from flows join loans using (loan);

    create macro is_among(id, tenths) as md5_number_lower(id) % 10 < tenths;
"""

# One row for each time in default, so a relapse within nine months is a row of its own.
_REGISTER = """
    create table out_defaults as
    with marked as (
        select *, coalesce(lag(is_in_default) over (partition by loan_id order by month), false) as was_in_default
        from out_loan_months
    ),
    numbered as (
        select *, count_if(not was_in_default) over (partition by loan_id order by month) as spell
        from marked where is_in_default or was_in_default
    )
    select loan_id, min(month) as default_date, arg_min(owed, month) as ead,
        arg_min(interest_rate, month) as interest_rate, max(month) filter (not is_in_default) as end_date,
        max(coalesce(closure, 'cured')) filter (not is_in_default) as outcome,
        max(balance) filter (not is_in_default) as closing_balance
    from numbered group by loan_id, spell;

    -- The register's EAD is the balance after that month's payments, and a register's flows count from its date.
    delete from out_cash_flows as flows using out_defaults as defaults
    where flows.loan_id = defaults.loan_id and date = default_date and kind <> 'cost'
"""

# A loan that closed during the quarter has its closing row at the quarter's end.
_QUARTERLY = """
    delete from out_loan_months where month(month) % 3 <> 0 and closure is null;
    update out_loan_months set month = date_trunc('quarter', month) + interval 2 month
"""

_RETELLINGS: dict[Pattern, str] = {
    "cards": "alter table out_loans add is_revolving boolean; update out_loans set is_revolving = segment = 'consumer'",
    "collateral": """
        alter table out_loans add collateral_value decimal(14, 2);
        update out_loans set collateral_value = original_amount / ltv""",
    "maturities": """
        alter table out_loans add maturity_date date;
        update out_loans set maturity_date = origination_date + to_months(term::int)""",
    "obligors": """
        alter table out_loans add obligor_id varchar;
        update out_loans set obligor_id = 'O' || (loan_id[2:]::bigint - 1) // 2""",
    "balances_only": """
        delete from out_cash_flows as flows
        where kind = 'drawing' or kind = 'recovery' and not exists (
            from out_loan_months as months
            where months.loan_id = flows.loan_id and closure = 'liquidated' and months.month <= flows.date
        )""",
    "immaterial_arrears": """
        alter table out_loan_months add past_due_amount decimal(14, 2);
        update out_loan_months set past_due_amount = (150 + 0.02 * owed) * days_past_due / 30;
        update out_loan_months set days_past_due = 120, past_due_amount = 20
        where is_among(loan_id, 1) and month(month) = 6 and days_past_due = 0""",
    "own_flag": """
        alter table out_loan_months add is_default boolean;
        update out_loan_months set is_default = is_in_default""",
    "sales": "update out_loan_months set closure = 'sold' where closure = 'liquidated' and is_among(loan_id, 4)",
    "new_ids": """
        create table moves as
        select loan_id, loan_id || 'N' as new_id, min(month) as moved, arg_min(balance, month) as amount
        from out_loan_months where days_past_due = 210 and closure is null and is_among(loan_id, 5) group by loan_id;

        alter table out_loans add previous_loan_id varchar;
        insert into out_loans
        select out_loans.* replace (new_id as loan_id, loan_id as previous_loan_id)
        from out_loans join moves using (loan_id);

        update out_loan_months as months set loan_id = new_id from moves
        where months.loan_id = moves.loan_id and month >= moved;
        insert into out_loan_months by name
        select loan_id, moved as month, 0 as balance, 0 as days_past_due, 'repaid' as closure from moves;

        update out_cash_flows as flows set loan_id = new_id from moves
        where flows.loan_id = moves.loan_id and date > moved;
        insert into out_cash_flows select loan_id, moved, 'recovery', amount from moves;
        insert into out_cash_flows select new_id, moved, 'drawing', amount from moves""",
    "zero_balances": """
        create table closed as from out_loan_months where closure is not null and has_defaulted;
        delete from out_loan_months where closure is not null and has_defaulted;
        insert into out_loan_months
        select closed.* replace (month + to_months(n::int) as month, null as closure, 0 as days_past_due)
        from closed, range(6) as later (n) where month + to_months(n::int) <= calendar(last_month())""",
    "vanishing": "delete from out_loan_months where closure is not null and has_defaulted",
    "late_start": """
        delete from out_loan_months where month < calendar(last_month() // 3);
        delete from out_cash_flows where date < calendar(last_month() // 3)""",
}
_SETTINGS: dict[Pattern, dict[str, Any]] = {
    "drawings_in_ead": {"drawings": "in_ead"},
    "obligors": {"default_level": "obligor"},
    "costs": {"indirect_cost_rate": INDIRECT_COST_RATE},
    "total_losses": {"missing_proceeds": "zero"},
    "vanishing": {"vanished": "closed"},
}


def write_tables(
    bank: Bank, folder: Path, file_type: Literal["csv", "parquet"] = "csv", form: Form = "monthly"
) -> dict[str, Any]:
    """Write format `tables`, and return the portfolio's entry for an lgd.yml in the folder above."""
    folder.mkdir(parents=True, exist_ok=True)
    unwritten = "owed, is_in_default, has_defaulted" + (", days_past_due" if "own_flag" in bank.patterns else "")
    columns = {"loans": "*", "loan_months": f"* exclude ({unwritten})", "defaults": "*", "cash_flows": "*"}
    columns.pop({"register": "loan_months", "panel_and_register": ""}.get(form, "defaults"), None)
    steps = [_TIDY, *(sql for pattern, sql in _RETELLINGS.items() if pattern in bank.patterns)]
    steps += [_REGISTER] * ("defaults" in columns) + [_QUARTERLY] * (form == "quarterly")
    for number, connection in enumerate(batch_databases(bank), 1):
        for step in steps:
            connection.execute(step)
        for table, selected in columns.items():
            target = literal(folder / f"{table}_{number:04d}.{file_type}")
            connection.execute(f"copy (select {selected} from out_{table} order by all) to {target}")

    entry: dict[str, Any] = {"format": "tables"} | {table: f"{folder.name}/{table}_*.{file_type}" for table in columns}
    if "balances_only" in bank.patterns:
        entry["payments"] = "balances"
    if settings := {k: v for pattern, own in _SETTINGS.items() if pattern in bank.patterns for k, v in own.items()}:
        entry["settings"] = settings
    return entry
