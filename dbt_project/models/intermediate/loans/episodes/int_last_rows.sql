-- How each defaulted loan's rows end: its closure, what it last owed, and whether it fell to zero while in default.
with histories as (
    select
        loan_number,
        max(month_number) as last_number,
        max(closure) as closure,
        bool_or(is_modified) as was_modified,
        bool_or(is_deferred) as was_deferred,
        max(case when balance > 0 then month_number end) as last_owing_number,
        max_by(balance, case when balance > 0 then month_number end) as last_balance
    from {{ ref("int_default_loan_months") }}
    where not is_after_closure
    group by loan_number
),

zeros as (
    select
        loan_number,
        min(months.month_number) as zero_number
    from {{ ref("int_default_loan_months") }} as months
    inner join histories using (loan_number)
    where histories.last_owing_number < histories.last_number and months.month_number > histories.last_owing_number
    group by loan_number
),

-- A loan whose balance falls to zero has not cured, even in the month that would have ended its probation.
last_runs as (
    select
        loan_number,
        max(zeros.zero_number) as zero_number,
        max_by(coalesce(runs.cure_number >= zeros.zero_number, runs.cure_number is null), runs.first_number)
            as is_in_default
    from {{ ref("int_default_runs") }} as runs
    left join zeros using (loan_number)
    where coalesce(runs.first_number <= zeros.zero_number, true)
    group by loan_number
)

select
    histories.*,
    coalesce(last_runs.is_in_default, false) as is_in_default,
    case when last_runs.is_in_default then last_runs.zero_number end as emptied_number
from histories
left join last_runs using (loan_number)
