select
    flows.month,
    {{ segment_columns() }},
    {{ loan_columns() }},
    episode_number,
    episodes.default_month,
    flows.months_in_default,
    flows.kind,
    flows.origin,
    sum(flows.amount) as amount,
    sum(flows.discounted_amount) as discounted_amount,
    count(*) - count(flows.amount) as unreported_flows
from {{ ref("episode_cash_flows") }} as flows
inner join {{ ref("default_episodes") }} as episodes using (portfolio, loan_id, episode_number)
group by all
order by all
