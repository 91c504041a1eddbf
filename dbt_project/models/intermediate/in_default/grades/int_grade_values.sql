with states as (
    {{ episode_states("episodes.portfolio in (select portfolio from " ~ source("landing", "grade_drivers") ~ ")") }}
),

described as (
    select
        states.* exclude (drivers),  -- noqa: RF02
        episodes.segment,
        episodes.entity,
        states.drivers as monthly_drivers,
        loans.drivers
    from states
    inner join {{ ref("int_episodes") }} as episodes on states.episode_id = episodes.episode_id
    left join {{ ref("int_default_drivers") }} as loans
        on
            episodes.portfolio = loans.portfolio and episodes.loan_id = loans.loan_id
            and episodes.episode_number = loans.episode_number
)

{{ grade_values("described") }}
