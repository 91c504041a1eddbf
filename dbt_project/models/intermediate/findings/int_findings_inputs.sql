with portfolios as (
    select * from {{ ref("int_portfolios") }}
),

loans as (
    select * from {{ ref("int_loan_summaries") }}
),

-- Three narrow scans cost less than one copy of all the columns.
months as not materialized (
    select
        loan_months.*,
        defaulted.portfolio,
        defaulted.loan_id,
        defaulted.first_month,
        defaulted.default_days_past_due
    from {{ ref("int_default_loan_months") }} as loan_months
    inner join {{ ref("int_defaulted_loans") }} as defaulted using (loan_number)
),

flows as (
    select * from {{ ref("int_flow_summaries") }}
)

select portfolio, 'file_note' as check_name, source_file || ': ' || notes as example
from {{ source("landing", "files") }}
where notes is not null

union all

select portfolio, 'discount_unset', null from portfolios
where discount is null and discount_method = 'contract' and rules <> 'study'

union all

select portfolio, 'discount_overridden', discount from portfolios
where discount <> discount_method

union all

select portfolio, 'interest_invisible', null from portfolios
where payments = 'balances'

union all

select portfolio, 'data_ends_early', strftime(last_data_month, '%Y-%m') from portfolios
where not is_register and coalesce(last_data_month < as_of_month, true)

union all

select portfolio, 'rows_after_closure', loan_id from loans
where last_month > closure_month

union all

select portfolio, 'missing_months', loan_id from loans
where {{ months_apart("first_month", "last_month") }} + 1 > known_rows

union all

select portfolio, 'rows_stop_early', loans.loan_id
from loans
inner join portfolios using (portfolio)
where loans.closure_month is null and loans.last_month < portfolios.last_data_month

union all

select distinct portfolio, 'flow_before_first_row', loan_id
from flows
left join loans using (portfolio, loan_id)
inner join portfolios using (portfolio)
where
    not portfolios.is_register and flows.first_month is not null
    and coalesce({{ months_apart("flows.first_month", "loans.first_month") }} > 12, true)

union all

select portfolio, 'negative_amounts', kind from flows
group by portfolio, kind
having sum(amount) < 0

union all

select portfolio, 'repeated_flows', loan_id
from {{ ref("int_ledger_flows") }}
where treatment = 'counted' and amount <> 0
group by portfolio, loan_id, episode_id, months_in_default, kind, amount
having count(*) > 1

union all

select portfolio, 'default_before_history', loan_id
from months
where month = first_month and days_past_due > default_days_past_due + 30

union all

select portfolio, 'balance_blank', loan_id || ' ' || strftime(month, '%Y-%m')
from months
where is_balance_blank

union all

select portfolio, 'status_unknown', loan_id || ' ' || strftime(month, '%Y-%m')
from months
where days_past_due is null and closure is null and not is_default_month

union all

select portfolio, 'loss_not_reconciled', loan_id || ' by ' || difference
from {{ ref("loss_reconciliation") }}
where not is_reconciled
