with members as (
    select
        pools.pool_id,
        segments.pool_id as segment_pool_id,
        pools.max_workout_months,
        episodes.episode_id,
        episodes.default_month,
        episodes.ead,
        episodes.outcome,
        episodes.discounted_net_recoveries,
        episodes.drawings_in_ead,
        episodes.outcome <> 'open' and episodes.end_month <= pools.cutoff_month as is_closed,
        {{ months_apart("episodes.default_month", "pools.cutoff_month") }} as months_seen,
        least(episodes.duration_months, months_seen) as age
    from {{ ref("int_pools") }} as pools
    inner join {{ ref("int_episode_losses") }} as episodes on pools.portfolio = episodes.portfolio
    inner join {{ ref("int_pools") }} as segments
        on pools.portfolio_pool_id = segments.portfolio_pool_id and episodes.segment = segments.segment
    where
        pools.segment in ('(all)', episodes.segment)
        and pools.entity in ('(all)', episodes.entity)
        and episodes.default_month <= pools.cutoff_month
        and episodes.exclusion_reason is null
),

unseen as (
    select members.pool_id, episode_id, sum(flows.discounted_amount) as discounted_amount
    from members
    inner join {{ ref("int_episode_flows") }} as flows using (episode_id)
    where members.is_closed and flows.months_in_default > members.months_seen
    group by members.pool_id, episode_id
)

select
    members.pool_id,
    members.segment_pool_id,
    members.episode_id,
    members.default_month,
    members.ead,
    members.max_workout_months,
    members.is_closed,
    members.is_closed and members.outcome in ('liquidated', 'sold') as is_liquidated,
    -- Paragraph 157(b): nothing more is expected of a workout that has reached the limit, so its loss is known.
    members.is_closed or members.age >= members.max_workout_months as is_resolved,
    least(members.age, members.max_workout_months) as age,
    coalesce(later.discounted_amount, 0) as expected_after_closure,
    case
        when members.is_closed
            then members.discounted_net_recoveries - coalesce(unseen.discounted_amount, 0) + expected_after_closure
        else months.discounted_so_far
    end as discounted_recoveries,
    case when members.is_closed then members.drawings_in_ead else months.drawn_so_far end as drawn,
    case when members.is_closed then 0 else greatest(months.discounted_claim, 0) end as discounted_claim
from members
left join {{ ref("int_episode_months") }} as months
    on members.episode_id = months.episode_id and members.age = months.months_in_default
left join unseen on members.pool_id = unseen.pool_id and members.episode_id = unseen.episode_id
left join {{ ref("int_later_recoveries") }} as later
    on members.segment_pool_id = later.pool_id and members.episode_id = later.episode_id
