with members as (
    select
        pools.portfolio,
        episodes.episode_id,
        episodes.max_workout_months
    from {{ ref("int_pool_episodes") }} as episodes
    inner join {{ ref("int_pools") }} as pools on episodes.pool_id = pools.pool_id
    where pools.is_portfolio and pools.vintage = 'current'
),

hazards as (
    {{ recovery_hazards("members", "portfolio") }}
)

select * from hazards
