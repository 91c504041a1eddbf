-- Each episode's state and drivers at the ages that the loss models learn from, and at an open one's last.
select
    states.episode_id,
    states.months_in_default,
    states.months_in_default in (0, 6, 18, 36) as is_landmark,
    episodes.outcome = 'open' and states.months_in_default = episodes.duration_months as is_latest,
    states.current_ltv,
    states.is_paying,
    loans.drivers
from {{ ref("int_episode_states") }} as states
inner join {{ ref("int_episodes") }} as episodes on states.episode_id = episodes.episode_id
left join {{ ref("int_default_drivers") }} as loans
    on
        episodes.portfolio = loans.portfolio and episodes.loan_id = loans.loan_id
        and episodes.episode_number = loans.episode_number
where is_landmark or is_latest
