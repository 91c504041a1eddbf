with states as (
    {{ episode_states("portfolios.calibration is null") }}
)

select
    states.episode_id,
    states.months_in_default,
    states.current_ltv,
    states.is_paying,
    loans.drivers
from states
inner join {{ ref("int_episodes") }} as episodes on states.episode_id = episodes.episode_id
left join {{ ref("int_default_drivers") }} as loans
    on
        episodes.portfolio = loans.portfolio and episodes.loan_id = loans.loan_id
        and episodes.episode_number = loans.episode_number
where states.months_in_default in (0, 6, 18, 36)
