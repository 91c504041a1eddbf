{#
    How far each group's residual LGD lies from its segment's at each age. `labels` has the `grouped_by` and `label` of
    each pool_id, episode_id and month in default. `completions` has the `elbe` that completes each, by each, and the
    `segment_elbe` that the segment's curve rests on.

    Open workouts enter as completed, since the resolved ones of a group that is growing would be its quick cures.
    The segment's curve takes them to be like the older ones. Where they are in better grades it is too high, and
    offsets that summed to zero would hand that error on to every grade.
#}
{% macro group_offsets(labels, completions) -%}
    with cells as (
        select
            pool_id,
            grouped_by,
            labels.label,
            months_in_default,
            count(*) as episodes,
            {%- for name, elbe in {"lgd": "completions.elbe", "pooled_lgd": "completions.segment_elbe"}.items() %}
                avg({{ residual_loss(completed_recoveries("members", elbe), "members.drawn") }}) as {{ name }},
            {%- endfor %}
            count(*) filter (where members.is_resolved) as sample_size
        from {{ labels }} as labels
        inner join {{ ref("int_pool_episodes") }} as members using (pool_id, episode_id)
        inner join {{ completions }} as completions using (pool_id, episode_id, grouped_by)
        inner join {{ ref("int_episode_months") }} as months using (episode_id, months_in_default)
        where {{ is_curve_month("members") }}
        group by all
    ),

    centred as (
        select
            *,
            lgd - sum(pooled_lgd * episodes) over age / sum(case when lgd is not null then episodes end) over age
                as own_offset
        from cells
        window age as (partition by pool_id, grouped_by, months_in_default)
    ),

    group_ages as (
        select
            pool_id,
            grouped_by,
            labels.label,
            pools.min_sample_size,
            -- A group's level earns full credit with a full sample, by the square-root rule.
            sqrt(least(count(distinct episode_id) filter (where members.is_resolved) / pools.min_sample_size, 1))
                as credit,
            {{ each_number(0, "pools.max_workout_months") }} as months_in_default
        from {{ labels }} as labels
        inner join {{ ref("int_pool_episodes") }} as members using (pool_id, episode_id)
        inner join {{ ref("int_pools") }} as pools using (pool_id)
        group by pool_id, grouped_by, labels.label, pools.min_sample_size, pools.max_workout_months
    ),

    grid as (
        select group_ages.*, coalesce(centred.sample_size, 0) as sample_size, centred.own_offset
        from group_ages
        left join centred using (pool_id, grouped_by, label, months_in_default)
    ),

    levelled as (
        select *, coalesce(credit * {{ nearby_mean("own_offset", "pool_id, grouped_by, label") }}, 0) as level
        from grid
    ),

    blends as (
        select
            pool_id,
            grouped_by,
            label,
            months_in_default,
            sample_size,
            {{ blended("own_offset", "level") }} as elbe_offset
        from levelled
    )

    -- Where the segment's ELBE is assumed, no group is known to differ.
    select
        blends.* replace (
            case when curves.sample_size = 0 then 0 else {{ bounded_shift("blends.elbe_offset", "curves.elbe") }} end
                as elbe_offset
        )
    from blends
    inner join {{ ref("int_segment_curves") }} as curves using (pool_id, months_in_default)
{%- endmacro %}
