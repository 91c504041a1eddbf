-- The loans in default today, as the loss models read them.
select
    loans.portfolio,
    loans.segment,
    loans.episode_id,
    loans.loan_id,
    loans.months_in_default,
    {{ month_number("loans.as_of_month") }} as month_number,
    {{ month_number("episodes.origination_date") }} as origination_number,
    loans.balance + loans.written_off as balance,
    states.current_ltv,
    states.is_paying,
    states.drivers
from {{ ref("int_open_episodes") }} as loans
inner join {{ ref("int_episodes") }} as episodes on loans.episode_id = episodes.episode_id
inner join {{ ref("int_projection_states") }} as states on loans.episode_id = states.episode_id
where states.is_latest
