with members as (
    select episode_id, max(age) as age
    from {{ ref("int_model_episodes") }}
    where is_modelled
    group by episode_id
)

select
    states.episode_id,
    {{ multistate_states("states", "portfolios") }}
    states.months_in_default as month
from {{ ref("int_episode_states") }} as states
inner join members on states.episode_id = members.episode_id
inner join {{ ref("int_portfolios") }} as portfolios on states.portfolio = portfolios.portfolio
where states.months_in_default in (0, 3, 6, 12, 24, 36, 60, members.age)
