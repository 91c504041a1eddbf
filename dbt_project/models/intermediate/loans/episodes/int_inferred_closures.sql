-- Defaulted loans of a panel that ended with no closure: the balance fell to zero, or the rows stopped.
with loans as (
    select
        last_rows.*,
        defaulted.portfolio,
        defaulted.loan_id,
        portfolios.payments,
        portfolios.zero_balance,
        portfolios.has_cash_flows,
        portfolios.step_months,
        portfolios.vanished = 'closed'
        and last_rows.last_number + portfolios.step_months <= {{ month_number("portfolios.last_panel_month") }}
            as has_vanished
    from {{ ref("int_last_rows") }} as last_rows
    inner join {{ ref("int_defaulted_loans") }} as defaulted on last_rows.loan_number = defaulted.loan_number
    inner join {{ ref("int_portfolios") }} as portfolios on defaulted.portfolio = portfolios.portfolio
    where last_rows.is_in_default and last_rows.closure is null and not portfolios.is_register
),

later_flows as (
    select
        loans.loan_number,
        loans.last_balance - 0.005 as due,
        {{ month_number("flows.date") }} as month_number,
        sum(case flows.kind when 'recovery' then flows.amount when 'drawing' then -flows.amount else 0 end)
            over (partition by loans.loan_number order by flows.date) as paid,
        sum(case when flows.kind = 'write_off' then flows.amount else 0 end)
            over (partition by loans.loan_number order by flows.date) as written_off
    from {{ ref("int_ledger") }} as flows
    inner join loans using (portfolio, loan_id)
    where
        flows.is_known and flows.kind in ('recovery', 'drawing', 'write_off')
        and {{ month_number("flows.date") }} > loans.last_owing_number
),

ledgers as (
    select
        loan_number,
        min(case when paid >= due then month_number end) as repaid_number,
        min(case when paid + written_off >= due then month_number end) as settled_number,
        max(paid) > 0 as has_proceeds,
        max(written_off) > 0 as has_write_off
    from later_flows
    group by loan_number
),

-- The ledger speaks first, and a setting only where it is silent.
judged as (
    select
        loans.*,
        ledgers.settled_number,
        ledgers.repaid_number <= coalesce(loans.emptied_number, ledgers.settled_number) + 1 as is_repaid,
        case
            when ledgers.settled_number is not null then 'ledger'
            when loans.emptied_number is null then case when loans.has_vanished then 'vanished' end
            when loans.payments = 'ledger' or ledgers.has_proceeds then 'ledger'
            when loans.zero_balance is not null then 'zero_balance'
            when ledgers.has_write_off then 'settlement'
            else 'unknown'
        end as basis
    from loans
    left join ledgers using (loan_number)
)

select
    loan_number,
    basis,
    cast(coalesce(emptied_number, settled_number, last_number + step_months) as integer) as end_number,
    case basis
        when 'ledger' then case when is_repaid then 'repaid' else 'liquidated' end
        when 'zero_balance' then zero_balance
        when 'settlement' then 'repaid'
        when 'vanished' then case when has_cash_flows then 'liquidated' else 'removed' end
        else 'removed'
    end as closure
from judged
where basis is not null
