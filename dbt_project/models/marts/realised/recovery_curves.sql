with members as (
    select
        episodes.portfolio,
        unnest([episodes.segment, '(all)']) as segment,
        cast(year(episodes.default_month) as integer) as default_year,
        episodes.episode_id,
        portfolios.max_workout_months
    from {{ ref("int_episode_losses") }} as episodes
    inner join {{ ref("int_portfolios") }} as portfolios on episodes.portfolio = portfolios.portfolio
    where episodes.exclusion_reason is null
),

hazards as (
    {{ recovery_hazards("members", "portfolio, segment, default_year") }}
),

-- Censoring scales what is still observed up to the whole cohort. Without any, the scale is 1 and the
-- curve is recoveries over EAD, even past 100%.
scaled as (
    select
        *,
        coalesce(product(kept_share) over earlier, 1) / outstanding as share_per_unit
    from hazards
    where episodes_observed > 0
    window earlier as (
        partition by portfolio, segment, default_year
        order by months_in_default rows between unbounded preceding and 1 preceding
    )
)

select
    portfolio,
    segment,
    default_year,
    months_in_default,
    episodes_observed,
    ead,
    recovered as net_recoveries,
    sum(
        recovered * case when kept_share is null or share_per_unit = 0 then 1 / ead else share_per_unit end
    ) over (partition by portfolio, segment, default_year order by months_in_default) as cumulative_recovery_rate
from scaled
order by portfolio, segment, default_year, months_in_default
