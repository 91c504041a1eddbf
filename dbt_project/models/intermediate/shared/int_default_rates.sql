with book as (
    select * from {{ ref("int_monthly_book") }}
)

select
    closing.portfolio,
    closing.segment,
    closing.entity,
    {{ month_from_number("closing.month_number") }} as month,
    closing.cohort_defaulted_balance / nullif(closing.cohort_balance, 0) as default_rate,
    closing.defaulted_balance / nullif(closing.balance, 0) as npl_ratio,
    closing.cohort_defaulted_count / nullif(closing.cohort_count, 0) as default_rate_by_count,
    opening.current_defaulting_balance / nullif(opening.current_balance, 0) as ever_default_rate,
    opening.current_defaulting_count / nullif(opening.current_count, 0) as ever_default_rate_by_count,
    last_year.performing_defaulting_balance / nullif(last_year.performing_balance, 0) as performing_default_rate,
    cast(closing.cohort_count as bigint) as cohort_loans,
    cast(closing.loans as bigint) as loans,
    -- A rate over the known balances is still a rate. Their sum is not the book's.
    case when closing.unknown_balances = 0 then closing.balance end as balance,
    -- Paragraph 73.
    last_year.non_defaulted_defaulting_count / nullif(last_year.non_defaulted_count, 0) as one_year_default_rate,
    case when closing.unknown_performing_balances = 0 then closing.performing_balance end as performing_balance,
    last_year.performing_loans as performing_loans_last_year,
    portfolios.step_months
from book as closing
inner join {{ ref("int_portfolios") }} as portfolios on closing.portfolio = portfolios.portfolio
left join book as opening
    on
        closing.portfolio = opening.portfolio and closing.segment = opening.segment and closing.entity = opening.entity
        and closing.month_number - portfolios.rate_window_months = opening.month_number
left join book as last_year
    on
        closing.portfolio = last_year.portfolio and closing.segment = last_year.segment
        and closing.entity = last_year.entity and closing.month_number - 12 = last_year.month_number
where closing.month_number % portfolios.step_months = portfolios.snapshot_phase
