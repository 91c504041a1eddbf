with episodes as (
    select
        pools.portfolio,
        episodes.pool_id,
        episodes.episode_id,
        episodes.max_workout_months,
        case
            when pools.mai_cohorts = 'episode' then cast(episodes.episode_id as varchar)
            else year(episodes.default_month) || 'Q' || quarter(episodes.default_month)
        end as cohort,
        coalesce(episodes.default_month between pools.mai_window_from and pools.mai_window_to, true)
            as is_in_estimation,
        episodes.default_month between windows.first_month and windows.last_month as is_in_downturn
    from {{ ref("int_pool_episodes") }} as episodes
    inner join {{ ref("int_pools") }} as pools on episodes.pool_id = pools.pool_id
    inner join {{ ref("int_downturn_windows") }} as windows on episodes.pool_id = windows.pool_id
    where pools.vintage = 'current' and pools.calibration is null
),

members as (
    select * replace ('(all)' as cohort), 'estimation' as sample from episodes
    where is_in_estimation
    union all
    select *, 'estimation' as sample from episodes
    where is_in_estimation
    union all
    select *, 'downturn' as sample from episodes
    where is_in_downturn
),

curves as (
    {{ mai_elbe("members", "portfolio, pool_id, sample, cohort") }}
)

select * from curves
