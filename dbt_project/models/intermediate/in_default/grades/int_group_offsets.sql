-- Open workouts that the segment's curve completes pull every group towards it, so a second pass completes them by
-- their group's.
with entities as (
    select episode_id, entity from {{ ref("int_episodes") }}
    qualify min(entity) over (partition by portfolio, segment) < max(entity) over (partition by portfolio, segment)
),

monthly_labels as (
    select episode_id, months_in_default, 'grade' as grouped_by, grade as label from {{ ref("int_episode_grades") }}
    union all
    select episode_id, months.months_in_default, 'entity', entities.entity
    from {{ ref("int_episode_months") }} as months
    inner join entities using (episode_id)
),

labels as (
    select completions.pool_id, monthly_labels.*
    from monthly_labels
    inner join {{ ref("int_segment_completions") }} as completions using (episode_id)
    inner join {{ ref("int_pools") }} as pools on completions.pool_id = pools.pool_id
    where
        monthly_labels.months_in_default <= completions.age
        and (monthly_labels.grouped_by = 'grade' or pools.vintage = 'current')
),

by_segment as (
    select
        completions.*,
        completions.elbe as segment_elbe,
        labels.grouped_by,
        arg_max(labels.label, labels.months_in_default) as label
    from {{ ref("int_segment_completions") }} as completions
    inner join labels using (pool_id, episode_id)
    group by all
),

first_pass as (
    {{ group_offsets("labels", "by_segment") }}
),

by_group as (
    select
        pool_id,
        by_segment.episode_id,
        grouped_by,
        by_segment.segment_elbe,
        by_segment.elbe + case when by_segment.is_in_window then 0 else first_pass.elbe_offset end as elbe
    from by_segment
    inner join first_pass using (pool_id, grouped_by, label)
    where by_segment.age = first_pass.months_in_default
),

second_pass as (
    {{ group_offsets("labels", "by_group") }}
)

select * from second_pass
