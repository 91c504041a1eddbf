with completions as (
    select
        completions.pool_id,
        completions.episode_id,
        completions.elbe + case when completions.is_in_window then 0 else coalesce(offsets.elbe_offset, 0) end as elbe
    from {{ ref("int_segment_completions") }} as completions
    left join {{ ref("int_episode_grades") }} as grades
        on completions.episode_id = grades.episode_id and completions.age = grades.months_in_default
    left join {{ ref("int_group_offsets") }} as offsets
        on
            completions.pool_id = offsets.pool_id and completions.age = offsets.months_in_default
            and offsets.grouped_by = 'grade' and grades.grade = offsets.label
)

select
    members.*,
    {{ completed_recoveries("members", "completions.elbe") }} as completed_recoveries,
    {{ completed_lgd("members", "completions.elbe") }} as lgd
from {{ ref("int_pool_episodes") }} as members
inner join completions on members.segment_pool_id = completions.pool_id and members.episode_id = completions.episode_id
