with grades as (
    select distinct episodes.portfolio, episodes.segment, grades.grade
    from {{ ref("int_episode_grades") }} as grades
    inner join {{ ref("int_episodes") }} as episodes using (episode_id)
)

select
    pools.pool_id,
    grades.grade,
    curves.months_in_default,
    curves.elbe + {{ bounded_shift("coalesce(offsets.elbe_offset, 0)", "curves.elbe") }} as elbe,
    curves.elbe as segment_elbe,
    curves.add_on,
    coalesce(offsets.sample_size, 0) as sample_size,
    case
        when curves.reliability = 'adequate' and coalesce(offsets.sample_size, 0) < pools.min_sample_size
            then 'borrowed'
        else curves.reliability
    end as reliability
from grades
inner join {{ ref("int_pools") }} as pools using (portfolio, segment)
inner join {{ ref("int_segment_estimates") }} as curves on pools.pool_id = curves.pool_id
left join {{ ref("int_group_offsets") }} as offsets
    on
        curves.pool_id = offsets.pool_id and curves.months_in_default = offsets.months_in_default
        and offsets.grouped_by = 'grade' and grades.grade = offsets.label
