-- It revolves if its balance rose again after a fall, or if its segment's mostly do and it does not look like a
-- term loan.
with steps as (
    select
        portfolio,
        loan_id,
        coalesce(loans.segment, '(none)') as segment,
        loans.maturity_date is not null as has_date,
        months.month,
        coalesce(months.days_past_due, 0) = 0 as is_up_to_date,
        months.balance - lag(months.balance) over (partition by portfolio, loan_id order by months.month) as rise,
        -- Interest and fees are no drawing.
        months.balance * (coalesce(months.interest_rate, 0) / 12 * portfolios.step_months + 0.002) as charges
    from {{ ref("int_history_months") }} as months
    inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
    left join {{ ref("int_loan_segments") }} as loans using (portfolio, loan_id)
    where
        months.credit_limit is not null and months.closure is null and months.month <= portfolios.as_of_month
        and loans.is_revolving is null and portfolios.revolving is null
),

loans as (
    select
        portfolio,
        loan_id,
        segment,
        has_date,
        count(case when rise < 0 then 1 end) as falls,
        count(case when is_up_to_date and rise > charges then 1 end) as drawings,
        coalesce(
            max(case when is_up_to_date and rise > charges then month end)
            > min(case when rise < 0 then month end),
            false
        ) as draws_again
    from steps
    group by portfolio, loan_id, segment, has_date
)

select
    portfolio,
    loan_id,
    draws_again or (
        coalesce(
            avg(case when falls + drawings >= 3 then cast(draws_again as integer) end)
                over (partition by portfolio, segment)
            >= 0.5,
            false
        )
        and not (has_date and falls >= 3 and drawings = 0)
    ) as is_revolving
from loans
