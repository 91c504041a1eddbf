select
    portfolio,
    loan_id,
    episodes.episode_number,
    loans.drivers
from {{ ref("int_episodes") }} as episodes
inner join {{ ref("loans") }} as loans using (portfolio, loan_id)
