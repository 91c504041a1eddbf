-- The loss to assume for workouts longer than any seen: the pool's liquidations, or else its portfolio's.
with own as (
    select
        pool_id,
        avg(greatest(0, {{ loss_rate("ead", "discounted_recoveries", "drawn") }})) as lgd
    from {{ ref("int_pool_episodes") }}
    where is_liquidated
    group by pool_id
)

select
    pools.pool_id,
    coalesce(own.lgd, whole.lgd) as liquidation_lgd
from {{ ref("int_pools") }} as pools
left join own on pools.pool_id = own.pool_id
left join own as whole on pools.portfolio_pool_id = whole.pool_id
