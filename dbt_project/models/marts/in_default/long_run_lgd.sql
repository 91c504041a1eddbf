with episodes as (
    select
        episodes.*,
        episodes.default_month between windows.first_month and windows.last_month as is_in_downturn
    from {{ ref("int_completed_episodes") }} as episodes
    inner join {{ ref("int_downturn_windows") }} as windows on episodes.pool_id = windows.pool_id
),

-- Paragraph 150: each default weighs the same. One unknown loss leaves the mean unknown.
averages as (
    select
        pool_id,
        count(*) as defaults,
        count(*) filter (where is_closed) as closed_defaults,
        avg(lgd) filter (where is_closed) as closed_lgd,
        weighted_avg(case when is_closed then lgd end, ead) as closed_lgd_exposure_weighted,
        case when count(lgd) = count(*) then avg(lgd) end as long_run_lgd,
        case when count(lgd) = count(*) then weighted_avg(lgd, ead) end as long_run_lgd_exposure_weighted,
        avg(lgd) filter (where is_in_downturn) as window_lgd,
        -- Open workouts enter at their expected loss, which hides their spread and adds no evidence.
        stddev_samp(lgd) filter (where is_resolved) / sqrt(count(*) filter (where is_resolved)) as std_error
    from episodes
    group by pool_id
),

-- EBA/GL/2019/03, paragraph 37: the two years with the highest loss over exposure.
worst_years as (
    select
        pool_id,
        year(default_month) as default_year,
        avg(lgd) as mean_lgd
    from episodes
    group by pool_id, default_year
    qualify row_number() over (
        partition by pool_id order by round(weighted_avg(lgd, ead), 10) desc nulls last, default_year asc
    ) <= 2
),

reference_values as (
    select
        pool_id,
        avg(mean_lgd) as lgd,
        string_agg(default_year, ', ' order by default_year) as years
    from worst_years
    group by pool_id
    having count(mean_lgd) = 2
)

select
    pools.portfolio,
    pools.segment,
    coalesce(averages.defaults, 0) as defaults,
    coalesce(averages.closed_defaults, 0) as closed_defaults,
    1 - averages.closed_defaults / averages.defaults as open_share,
    averages.closed_lgd,
    averages.long_run_lgd,
    case
        when averages.long_run_lgd is null then null
        when windows.is_usable then greatest(averages.window_lgd, averages.long_run_lgd)
        else averages.long_run_lgd + {{ fallback_downturn_add_on("averages.long_run_lgd", "pools") }}
    end as downturn_lgd,
    case when averages.long_run_lgd is not null then reference_values.lgd end as reference_value,
    averages.closed_lgd_exposure_weighted,
    averages.long_run_lgd_exposure_weighted,
    averages.std_error,
    curve.unresolved_share,
    case when windows.is_usable then 'observed' else 'fallback' end as downturn_basis,
    windows.first_month as downturn_from,
    windows.last_month as downturn_to,
    windows.is_inferred as is_downturn_inferred,
    windows.closed_defaults as downturn_closed_defaults,
    reference_values.years as reference_years,
    case
        when averages.long_run_lgd is null then 'unknown'
        when averages.closed_defaults < pools.min_sample_size then 'thin'
        when curve.unresolved_share > 0.1 then 'assumed'
        else 'adequate'
    end as reliability
from {{ ref("int_pools") }} as pools
inner join {{ ref("int_downturn_windows") }} as windows on pools.pool_id = windows.pool_id
inner join {{ ref("int_elbe_long_run") }} as curve on pools.pool_id = curve.pool_id and curve.months_in_default = 0
left join averages on pools.pool_id = averages.pool_id
left join reference_values on pools.pool_id = reference_values.pool_id
where pools.vintage = 'current' and pools.entity = '(all)'
order by pools.portfolio, pools.segment
