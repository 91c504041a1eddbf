-- Measured so, a change of mix neither poses as a downturn nor hides one. Open workouts are completed by the
-- long-run curve.
with episodes as (
    select
        members.*,
        {{ completed_lgd("members", "curves.elbe") }} as lgd
    from {{ ref("int_pool_episodes") }} as members
    inner join {{ ref("int_segment_curves") }} as curves
        on members.segment_pool_id = curves.pool_id and members.age = curves.months_in_default
),

centred as (
    select
        pool_id,
        default_month,
        is_resolved,
        lgd - avg(lgd) over segment as excess,
        var_samp(lgd) filter (where is_resolved) over segment as variance
    from episodes
    window segment as (partition by pool_id, segment_pool_id)
)

select
    pool_id,
    {{ month_number("default_month") }} as default_number,
    count(*) as defaults,
    count(*) filter (where is_resolved) as closed_defaults,
    sum(excess) as excess,
    sum(variance) as variance
from centred
group by pool_id, default_month
