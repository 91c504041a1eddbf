with first_defaults as (
    select portfolio, loan_id, default_month, ead from {{ ref("default_episodes") }}
    where episode_number = 1
),

-- Without a date of origination, a loan that joins a running panel is taken to be new.
loans as (
    select
        portfolio,
        coalesce(listed.entity, '(none)') as entity,
        coalesce(listed.segment, '(none)') as segment,
        coalesce(
            listed.origination_date,
            case when summaries.first_month > portfolios.first_panel_month then summaries.first_month end
        ) as origination_month,
        coalesce(
            summaries.first_month is not null
            and {{ months_apart("origination_month", "portfolios.first_panel_month") }} <= portfolios.step_months,
            false
        ) as is_followed_from_start,
        {{ months_apart("origination_month", "portfolios.last_panel_month") }} as months_followed,
        summaries.first_month,
        summaries.first_balance,
        first_defaults.default_month,
        first_defaults.ead
    from {{ ref("int_loan_summaries") }} as summaries
    full join first_defaults using (portfolio, loan_id)
    inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
    left join {{ ref("int_loan_segments") }} as listed using (portfolio, loan_id)
),

events as (
    select *, first_month as month, false as is_default from loans
    where first_month is not null
    union all
    select *, default_month as month, true as is_default from loans
    where default_month is not null
)

select
    month,
    {{ segment_columns() }},
    origination_month,
    is_followed_from_start,
    {{ at_least(months_apart("origination_month", "month"), 0) }} as months_on_book,
    months_followed,
    count(*) filter (where not is_default) as new_loans,
    sum(if(is_default, 0, first_balance)) as new_balance,
    count(*) filter (where is_default) as first_defaults,
    sum(if(is_default, ead, 0)) as first_default_ead
from events
group by all
order by all
