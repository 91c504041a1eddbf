-- The whole panel is read, as a sample's errors would compound from age to age.
with periods as (
    select
        portfolio,
        periods.segment,
        periods.outcome,
        periods.balance,
        periods.next_balance,
        periods.month_number - {{ month_number("loans.origination_date") }} as age,
        portfolios.step_months
    from {{ ref("int_transitions") }} as periods
    inner join {{ ref("loans") }} as loans using (portfolio, loan_id)
    inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
)

select
    portfolio,
    segment,
    cast(floor(age / step_months) as integer) as age_in_steps,
    count(*) as loan_periods,
    count(case when outcome = 'default' then 1 end) as defaults,
    sum(greatest(balance, 0)) as opening_balance,
    sum(case when outcome = 'default' then greatest(balance, 0) else 0 end) as defaulting_balance,
    sum(case when outcome = 'stays' then greatest(coalesce(next_balance, balance), 0) else 0 end) as remaining_balance
from periods
where age >= 0 and balance is not null
group by portfolio, segment, cast(floor(age / step_months) as integer)
