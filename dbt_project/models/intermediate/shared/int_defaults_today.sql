{{ config(meta={"role": "today"}) }}

-- A loan whose rows stopped early is still owed, and ages.
with states as (
    {{ episode_states("episodes.outcome = 'open'") }}
),

ratings as (
    select loan_number, max_by(rating, month_number) as rating from {{ ref("int_default_valuations") }}
    group by loan_number
)

select
    episodes.episode_id,
    episodes.portfolio,
    episodes.loan_id,
    episodes.episode_number,
    episodes.entity,
    episodes.segment,
    episodes.origination_date,
    episodes.default_month,
    episodes.ead,
    episodes.contract_rate,
    episodes.discount_rate,
    episodes.is_stale,
    episodes.exclusion_reason is null as is_usable,
    episodes.duration_months,
    portfolios.as_of_month,
    {{ months_apart("episodes.default_month", "portfolios.as_of_month") }} + coalesce(episodes.months_before_data, 0)
        as months_in_default,
    {{ at_least("months.balance", 0) }} as balance,
    months.written_off,
    states.days_past_due,
    states.is_paying,
    states.recovered_share,
    states.current_ltv,
    states.collateral_value,
    loans.own_class,
    loans.collateral_type,
    loans.annual_sales,
    loans.obligor_id,
    coalesce(ratings.rating, loans.drivers['rating']) as rating,
    states.drivers as monthly_drivers,
    loans.drivers
from {{ ref("int_episode_losses") }} as episodes
inner join {{ ref("int_portfolios") }} as portfolios on episodes.portfolio = portfolios.portfolio
inner join {{ ref("int_episode_months") }} as months
    on episodes.episode_id = months.episode_id and episodes.duration_months = months.months_in_default
inner join states on months.episode_id = states.episode_id and months.months_in_default = states.months_in_default
left join {{ ref("int_default_drivers") }} as loans
    on
        episodes.portfolio = loans.portfolio and episodes.loan_id = loans.loan_id
        and episodes.episode_number = loans.episode_number
left join ratings on episodes.loan_number = ratings.loan_number
