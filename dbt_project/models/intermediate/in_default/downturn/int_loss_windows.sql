with spans as (
    select
        pool_id,
        min(default_number) as first_number,
        max(default_number) as last_number,
        sum(variance) as variance
    from {{ ref("int_loss_by_month") }}
    group by pool_id
),

starts as (
    select
        pool_id,
        pools.downturn_months,
        {{ each_number(
            "spans.first_number", "greatest(spans.first_number, spans.last_number - pools.downturn_months + 1)"
        ) }} as first_number
    from {{ ref("int_pools") }} as pools
    inner join spans using (pool_id)
    where pools.entity = '(all)'
),

windows as (
    select pool_id, 'inferred' as kind, first_number, first_number + downturn_months - 1 as last_number from starts

    union all

    select distinct
        pools.pool_id,
        'set',
        {{ month_number("given.first_month") }},
        {{ month_number("given.last_month") }}
    from {{ ref("int_pools") }} as pools
    inner join {{ source("landing", "downturn_windows") }} as given
        on pools.portfolio = given.portfolio and pools.segment = coalesce(given.segment, pools.segment)
    where pools.is_segment

    union all

    select
        pool_id,
        'recent',
        {{ month_number("cutoff_month") }} + 1 - recent_months,
        {{ month_number("cutoff_month") }}
    from {{ ref("int_pools") }}
    where is_segment
),

totals as (
    select
        windows.*,
        coalesce(sum(months.defaults), 0) as defaults,
        cast(coalesce(sum(months.closed_defaults), 0) as bigint) as closed_defaults,
        sum(months.excess) as excess,
        sum(months.variance) as variance
    from windows
    left join {{ ref("int_loss_by_month") }} as months
        on
            windows.pool_id = months.pool_id
            and months.default_number between windows.first_number and windows.last_number
    group by all
)

select
    pool_id,
    totals.kind,
    {{ month_from_number("totals.first_number") }} as first_month,
    {{ month_from_number("totals.last_number") }} as last_month,
    totals.closed_defaults,
    totals.excess / nullif(totals.defaults, 0) as mean_excess,
    totals.excess / sqrt(greatest(totals.variance * (1 - totals.variance / nullif(spans.variance, 0)), 1e-12)) as z,
    coalesce(
        totals.closed_defaults >= pools.downturn_min_defaults
        and spans.last_number - spans.first_number + 1 >= 12 * pools.downturn_min_years,
        false
    ) as is_usable
from totals
inner join {{ ref("int_pools") }} as pools using (pool_id)
left join spans using (pool_id)
