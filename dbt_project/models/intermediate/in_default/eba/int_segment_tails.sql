-- A segment in which no workout has ended takes its portfolio's figures.
with own as (
    select
        pool_id,
        avg(greatest(0, {{ loss_rate("ead", "discounted_recoveries", "drawn") }})) filter (where is_liquidated) as lgd,
        max(age) as longest_workout
    from {{ ref("int_pool_episodes") }}
    where is_closed
    group by pool_id
)

select
    pools.pool_id,
    coalesce(own.lgd, whole.lgd) as liquidation_lgd,
    case when own.lgd is null then whole.longest_workout else own.longest_workout end as longest_workout
from {{ ref("int_pools") }} as pools
left join own on pools.pool_id = own.pool_id
left join own as whole on pools.portfolio_pool_id = whole.pool_id
where pools.is_segment
