-- A thin cell keeps the segment's level, and borrows the portfolio's shape.
with samples as (
    select pool_id as sample_id, pool_id from {{ ref("int_pools") }}
    where is_segment
),

members as (
    select *, pool_id as sample_id from {{ ref("int_pool_episodes") }}
    where pool_id = segment_pool_id
),

observed as (
    {{ observed_curves("samples", "members") }}
),

steps as (
    select
        observed.*,
        pools.portfolio_pool_id,
        observed.own_elbe
        - lag(observed.own_elbe) over (partition by observed.pool_id order by observed.months_in_default) as step
    from observed
    inner join {{ ref("int_pools") }} as pools on observed.pool_id = pools.pool_id
),

-- The shape is chained from each segment's own change with age, so a changing mix of segments is no part of it.
shapes as (
    select
        portfolio_pool_id,
        months_in_default,
        sum(coalesce(sum(step * sample_size) / nullif(sum(sample_size), 0), 0)) over (
            partition by portfolio_pool_id order by months_in_default
        ) as shape,
        cast(sum(sample_size) as bigint) as portfolio_sample_size
    from steps
    group by portfolio_pool_id, months_in_default
),

curves as (
    select steps.*, shapes.shape, shapes.portfolio_sample_size
    from steps
    inner join shapes using (portfolio_pool_id, months_in_default)
)

{{ levelled_curves("curves") }}
