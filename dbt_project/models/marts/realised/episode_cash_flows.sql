select
    episodes.portfolio,
    episodes.loan_id,
    episodes.episode_number,
    {{ add_months("episodes.default_month", "flows.months_in_default") }} as month,
    flows.months_in_default,
    flows.kind,
    flows.origin,
    flows.amount,
    cast({{ discount_factor("episodes.discount_rate", "flows.months_in_default") }} as double) as discount_factor,
    flows.discounted_amount
from {{ ref("int_episode_flows") }} as flows
inner join {{ ref("int_episodes") }} as episodes on flows.episode_id = episodes.episode_id
order by flows.episode_id, flows.months_in_default, flows.origin, flows.kind, flows.amount
