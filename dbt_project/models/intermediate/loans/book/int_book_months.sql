{{ config(materialized="fresh_view") }}

-- Each loan on the book in each month, classified for the default rates. A closing row is no longer on the book.
with panel as (
    select
        portfolio,
        loan_id,
        {{ month_number("months.month") }} as month_number,
        months.balance,
        case
            when portfolios.has_days then months.days_past_due = 0
            else portfolios.is_register or months.is_default is not null
        end as is_on_time
    from {{ ref("int_history_months") }} as months
    inner join {{ ref("int_loan_summaries") }} as summaries using (portfolio, loan_id)
    inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
    where months.month <= portfolios.as_of_month and coalesce(months.month < summaries.closure_month, true)
),

-- Many panels drop a loan at default. Its workout is still on the book, so the register supplies those snapshots.
workouts as (
    select
        episodes.portfolio,
        episodes.loan_id,
        episodes.default_number + months.months_in_default as month_number,
        months.balance,
        false as is_on_time
    from {{ ref("int_episode_months") }} as months
    inner join {{ ref("int_episodes") }} as episodes on months.episode_id = episodes.episode_id
    inner join {{ ref("int_defaulted_loans") }} as loans on episodes.loan_number = loans.loan_number
    inner join {{ ref("int_portfolios") }} as portfolios on episodes.portfolio = portfolios.portfolio
    where
        portfolios.is_register
        and episodes.default_number + months.months_in_default
        between {{ month_number("portfolios.first_panel_month") }} and {{ month_number("portfolios.last_panel_month") }}
        and (episodes.default_number + months.months_in_default) % portfolios.step_months = portfolios.snapshot_phase
        and episodes.default_number + months.months_in_default
        > coalesce({{ month_number("loans.closure_month") }} - 1, {{ month_number("loans.last_month") }}, 0)
),

months as (
    select
        book.*,
        portfolios.rate_window_months,
        portfolios.default_level,
        coalesce(outlooks.is_default_month, false) as is_default_month,
        coalesce(book.is_on_time and not coalesce(outlooks.is_default_month, false), false) as is_current,
        coalesce(outlooks.is_in_default, false) as is_in_default,
        coalesce(outlooks.is_in_episode, false) as is_in_episode,
        outlooks.months_to_default,
        outlooks.will_start_episode
    from (
        select * from panel
        union all
        select * from workouts
    ) as book
    inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
    left join {{ ref("int_default_outlooks") }} as outlooks using (portfolio, loan_id, month_number)
    where not coalesce(outlooks.is_gone, false)
),

-- A frame must be a constant, so there is one for each window length. They share one sort.
looked_back as (
    select
        *,
        {{ last_known("balance", "portfolio, loan_id", "month_number") }} as known_balance,
        case rate_window_months
            {%- for length in (3, 6, 12) %}
                when {{ length }}
                    then first_value(is_current) over (
                        partition by portfolio, loan_id order by month_number
                        range between {{ length }} preceding and {{ length }} preceding
                    )
            {%- endfor %}
        end as was_current
    from months
)

select
    portfolio,
    coalesce(loans.segment, '(none)') as segment,
    coalesce(loans.entity, '(none)') as entity,
    case when months.default_level = 'obligor' then loans.obligor_id end as obligor_id,
    months.month_number,
    months.known_balance as balance,
    months.is_default_month,
    months.was_current,
    months.is_current,
    months.is_current and months.months_to_default <= months.rate_window_months as will_default,
    not months.is_in_episode as is_performing,
    not months.is_in_episode and months.will_start_episode as will_start_episode,
    months.is_in_default,
    months.months_to_default is not null as defaults_within_a_year
from looked_back as months
left join {{ ref("int_loan_segments") }} as loans using (portfolio, loan_id)
