-- Rates of each portfolio, segment and entity. Those about a window stand at the month that ends it.
with book as (
    select * from {{ ref("int_monthly_book") }}
),

pools as (
    select * replace ('(all)' as entity) from book
    union all
    select * replace ('(all)' as segment) from book
    union all
    select * replace ('(all)' as segment, '(all)' as entity) from book
),

totals as (
    select
        portfolio,
        segment,
        entity,
        month_number,
        {%- for name in ("defaulted", "cohort", "cohort_defaulted", "current", "current_defaulting", "performing") %}
            sum({{ name }}_loans) as {{ name }}_loans,
            sum({{ name }}_balance) as {{ name }}_balance,
        {%- endfor %}
        sum(performing_defaulting_balance) as performing_defaulting_balance,
        sum(loans) as loans,
        sum(balance) as balance,
        sum(unknown_balances) as unknown_balances,
        sum(unknown_performing_balances) as unknown_performing_balances
    from pools
    group by portfolio, segment, entity, month_number
)

select
    closing.portfolio,
    closing.segment,
    closing.entity,
    {{ month_from_number("closing.month_number") }} as month,
    closing.cohort_defaulted_balance / nullif(closing.cohort_balance, 0) as default_rate,
    closing.defaulted_balance / nullif(closing.balance, 0) as npl_ratio,
    closing.cohort_defaulted_loans / nullif(closing.cohort_loans, 0) as default_rate_by_count,
    opening.current_defaulting_balance / nullif(opening.current_balance, 0) as ever_default_rate,
    -- Paragraph 73.
    opening.current_defaulting_loans / nullif(opening.current_loans, 0) as ever_default_rate_by_count,
    last_year.performing_defaulting_balance / nullif(last_year.performing_balance, 0) as performing_default_rate,
    cast(closing.cohort_loans as bigint) as cohort_loans,
    cast(closing.loans as bigint) as loans,
    -- A rate over the known balances is still a rate. Their sum is not the book's.
    case when closing.unknown_balances = 0 then closing.balance end as balance,
    case when closing.unknown_performing_balances = 0 then closing.performing_balance end as performing_balance,
    last_year.performing_loans as performing_loans_last_year
from totals as closing
inner join {{ ref("int_portfolios") }} as portfolios on closing.portfolio = portfolios.portfolio
left join totals as opening
    on
        closing.portfolio = opening.portfolio and closing.segment = opening.segment and closing.entity = opening.entity
        and closing.month_number - portfolios.default_rate_months = opening.month_number
left join totals as last_year
    on
        closing.portfolio = last_year.portfolio and closing.segment = last_year.segment
        and closing.entity = last_year.entity and closing.month_number - 12 = last_year.month_number
