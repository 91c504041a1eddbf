with in_windows as (
    select pool_id, episode_id, max(elbe) as elbe
    from {{ ref("int_window_episodes") }}
    group by pool_id, episode_id
)

select
    members.pool_id,
    members.episode_id,
    members.age,
    in_windows.elbe is not null as is_in_window,
    coalesce(in_windows.elbe, curves.elbe) as elbe
from {{ ref("int_pool_episodes") }} as members
inner join {{ ref("int_segment_curves") }} as curves
    on members.pool_id = curves.pool_id and members.age = curves.months_in_default
left join in_windows on members.pool_id = in_windows.pool_id and members.episode_id = in_windows.episode_id
