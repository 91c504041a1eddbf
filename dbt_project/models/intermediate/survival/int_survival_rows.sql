-- An episode's weights sum to 1.
with episodes as (
    select
        members.design,
        members.episode_id,
        episodes.ead + episodes.drawings_in_ead as ead,
        episodes.rules,
        members.age,
        members.is_closed,
        least(
            portfolios.max_workout_months,
            case
                when members.is_closed then {{ months_apart("members.default_month", "members.seen_until") }}
                else members.age
            end
        ) as months_observed
    from {{ ref("int_model_episodes") }} as members
    inner join {{ ref("int_episode_losses") }} as episodes on members.episode_id = episodes.episode_id
    inner join {{ ref("int_portfolios") }} as portfolios on members.portfolio = portfolios.portfolio
),

months as (
    select
        episodes.design,
        episodes.episode_id,
        episodes.rules,
        flows.months_in_default as month,
        sum(case when episodes.rules = 'study' then flows.amount else flows.discounted_amount end / episodes.ead)
            as share
    from episodes
    inner join {{ ref("int_episode_flows") }} as flows on episodes.episode_id = flows.episode_id
    where flows.months_in_default <= episodes.months_observed and not flows.is_in_ead
    group by all
),

-- A weight cannot be negative. Under `eba`, costs scale the recoveries down; the study ignores them.
events as (
    select
        design,
        episode_id,
        month,
        share / sum(greatest(share, 0)) over episode
        * least(1, sum(case when rules = 'study' then greatest(share, 0) else share end) over episode) as weight
    from months
    window episode as (partition by design, episode_id)
    qualify share > 0 and weight > 0
),

-- Censoring at closure, as the study does, treats written-off money as still recoverable.
rests as (
    select
        design,
        episode_id,
        case
            when episodes.rules = 'study'
                then least(episodes.months_observed, greatest(episodes.age, max(events.month)))
            else episodes.months_observed
        end as month,
        1 - coalesce(sum(events.weight), 0) as weight
    from episodes
    left join events using (design, episode_id)
    group by design, episode_id, episodes.rules, episodes.months_observed, episodes.age
)

select design, episode_id, month, true as is_event, weight from events
union all
select design, episode_id, month, false as is_event, weight from rests
where weight > 1e-12
