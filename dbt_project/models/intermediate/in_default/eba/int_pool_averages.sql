-- Paragraph 150: each default weighs the same. One unknown loss leaves a mean unknown.
with episodes as (
    select
        episodes.*,
        -- Paragraph 157: the observed average expects nothing more.
        episodes.discounted_recoveries - episodes.expected_after_closure as received,
        case
            when episodes.is_resolved then {{ at_least(loss_rate("episodes.ead", "received", "episodes.drawn"), 0) }}
        end as observed_lgd,
        episodes.ead + episodes.drawn as exposure,
        episodes.default_month between windows.first_month and windows.last_month as is_in_downturn,
        avg(episodes.lgd) over (partition by episodes.pool_id) as mean_lgd
    from {{ ref("int_completed_episodes") }} as episodes
    inner join {{ ref("int_downturn_windows") }} as windows on episodes.pool_id = windows.pool_id
),

years as (
    select
        pool_id,
        year(default_month) as default_year,
        count(*) as defaults,
        avg(lgd) as lgd,
        sum(lgd - mean_lgd) as excess,
        -- EBA/GL/2019/03, paragraph 37: the two years with the highest loss over exposure.
        row_number() over (
            partition by pool_id order by round(weighted_avg(lgd, exposure), 10) desc nulls last, default_year asc
        ) <= 2 as is_worst
    from episodes
    group by pool_id, default_year
),

by_year as (
    select
        pool_id,
        sqrt(sum(excess * excess) * count(*) / nullif(count(*) - 1, 0)) / sum(defaults) as clustered_error,
        case when count(lgd) filter (where is_worst) = 2 then avg(lgd) filter (where is_worst) end as reference_value,
        string_agg(default_year, ', ' order by default_year) filter (where is_worst) as worst_years
    from years
    group by pool_id
),

averages as (
    select
        pool_id,
        count(*) as defaults,
        count(observed_lgd) as closed_defaults,
        count(observed_lgd) filter (where is_in_downturn) as downturn_closed_defaults,
        avg(observed_lgd) as closed_lgd,
        weighted_avg(observed_lgd, exposure) as closed_lgd_exposure_weighted,
        case when count(lgd) = count(*) then avg(lgd) end as long_run_lgd,
        case when count(lgd) = count(*) then weighted_avg(lgd, exposure) end as long_run_lgd_exposure_weighted,
        avg(coalesce(observed_lgd, lgd) - lgd) as expected_after_closure,
        -- Open workouts enter at their expected loss, which hides their spread and adds no evidence.
        stddev_samp(lgd) filter (where is_resolved) / sqrt(count(observed_lgd)) as episode_error
    from episodes
    group by pool_id
)

select
    averages.*,
    {{ at_least("averages.episode_error", "by_year.clustered_error") }} as std_error,
    case when averages.long_run_lgd is not null then by_year.reference_value end as reference_value,
    case when by_year.reference_value is not null then by_year.worst_years end as reference_years
from averages
inner join by_year using (pool_id)
