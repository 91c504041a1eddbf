-- Of a segment's windows the worst stands (EBA/GL/2019/03, paragraph 15). A portfolio or entity shows that of its
-- largest segment with a set or observed one, or else the portfolio's worst.
with losses as (
    select
        sample_id,
        {{ complete_sum("lgd") }} / count(*) as lgd,
        stddev_samp(lgd) filter (where is_resolved) / sqrt(count(*) filter (where is_resolved)) as std_error,
        avg(expected_after_closure) as expected_after_closure
    from {{ ref("int_window_episodes") }}
    group by sample_id
),

own as (
    select samples.*, losses.* exclude (sample_id)  -- noqa: RF02
    from {{ ref("int_window_samples") }} as samples
    left join losses on samples.sample_id = losses.sample_id
    where samples.kind <> 'recent'
    qualify row_number() over (
        partition by samples.pool_id
        order by losses.lgd desc nulls last, samples.z desc nulls last, samples.sample_id asc
    ) = 1
),

sizes as (
    select pool_id, sum(defaults) as defaults
    from {{ ref("int_loss_by_month") }}
    group by pool_id
),

leading_windows as (
    select own.*, pools.portfolio_pool_id
    from own
    inner join {{ ref("int_pools") }} as pools using (pool_id)
    left join sizes using (pool_id)
    qualify row_number() over (
        partition by pools.portfolio_pool_id
        order by own.is_observed desc, own.kind = 'set' desc, sizes.defaults desc nulls last, pool_id asc
    ) = 1
),

chosen as (
    select own.*
    from own
    inner join {{ ref("int_pools") }} as pools on own.pool_id = pools.pool_id
    where pools.is_segment

    union all by name

    select pools.pool_id, leading_windows.kind, leading_windows.first_month, leading_windows.last_month
    from {{ ref("int_pools") }} as pools
    inner join leading_windows on pools.portfolio_pool_id = leading_windows.portfolio_pool_id
    where not pools.is_segment
)

select
    pool_id,
    chosen.sample_id,
    chosen.first_month,
    chosen.last_month,
    coalesce(chosen.kind <> 'set', true) as is_inferred,
    chosen.is_usable,
    chosen.lgd,
    chosen.std_error,
    chosen.expected_after_closure
from {{ ref("int_pools") }}
left join chosen using (pool_id)
