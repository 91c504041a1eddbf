with panel as (
    select
        portfolio,
        month,
        count(case when closure is null then 1 end) as loans,
        sum(case when closure is null then balance end) as balance,
        count(case when closure is null and (days_past_due > 0 or is_default) then 1 end) as late_loans,
        count(closure) as closures
    from {{ ref("int_history_months") }}
    group by portfolio, month
),

ledger as (
    select portfolio, date as month, count(*) as entries, sum(amount) as amount
    from {{ ref("int_ledger") }}
    where kind <> 'ignore'
    group by portfolio, date
),

last_seen as (
    select portfolio, last_month as month, count(*) as last_seen_loans
    from {{ ref("int_loan_summaries") }}
    where closure_month is null and last_month is not null
    group by portfolio, last_month
)

select
    portfolio,
    month,
    panel.loans,
    panel.balance,
    panel.late_loans,
    panel.closures,
    ledger.entries,
    ledger.amount,
    last_seen.last_seen_loans
from panel
full join ledger using (portfolio, month)
left join last_seen using (portfolio, month)
