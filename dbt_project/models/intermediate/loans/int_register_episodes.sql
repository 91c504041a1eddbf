{{ after_input_checks() }}
with known as (
    select
        defaults.portfolio,
        defaults.loan_id,
        defaults.default_date as default_month,
        defaults.ead,
        defaults.interest_rate,
        portfolios.as_of_month,
        portfolios.redefault_months,
        -- An end that is dated after the as-of month has not happened yet.
        case when defaults.end_date <= portfolios.as_of_month then defaults.outcome else 'open' end as outcome,
        case when defaults.end_date <= portfolios.as_of_month then defaults.end_date else portfolios.as_of_month end
            as end_month
    from {{ ref("defaults") }} as defaults
    inner join {{ ref("int_portfolios") }} as portfolios on defaults.portfolio = portfolios.portfolio
    where defaults.default_date <= portfolios.as_of_month
),

with_previous as (
    select
        *,
        lag(case when outcome = 'cured' then end_month end) over (
            partition by portfolio, loan_id order by default_month
        ) as previous_cure,
        bool_or(outcome = 'removed') over (partition by portfolio, loan_id) as was_removed
    from known
),

-- Paragraph 101: a default soon after a cure continues the same episode.
numbered as (
    select
        *,
        sum(case when {{ months_apart("previous_cure", "default_month") }} < redefault_months then 0 else 1 end) over (
            partition by portfolio, loan_id order by default_month
        ) as episode_number
    from with_previous
),

ranked as (
    select
        *,
        first_value(default_month) over episode as first_default_month,
        first_value(ead) over episode as first_ead,
        first_value(interest_rate) over episode as first_rate,
        lead(default_month) over episode as next_default_month
    from numbered
    window episode as (partition by portfolio, loan_id, episode_number order by default_month)
)

select
    portfolio,
    loan_id,
    cast(null as integer) as loan_number,
    cast(episode_number as integer) as episode_number,
    first_default_month as default_month,
    end_month,
    outcome,
    first_ead as ead,
    first_rate as contract_rate,
    cast(null as double) as accrued_interest,
    outcome = 'cured' and {{ months_apart("end_month", "as_of_month") }} < redefault_months as is_provisional_cure,
    false as is_stale,
    false as is_loss_before_90_days,
    false as is_unsold_foreclosure,
    was_removed,
    false as was_modified,
    false as was_deferred
from ranked
where next_default_month is null
