with segments as (
    select portfolio, segment from {{ ref("int_projection_book") }}
    union
    select portfolio, segment from {{ ref("int_defaults_today") }}
),

-- Recent defaults have not had the time to cure, so only the older half counts, and none under a year old.
episodes as (
    select
        portfolio,
        origins.origin_number,
        episodes.segment,
        episodes.outcome = 'cured' and episodes.end_number <= origins.origin_number as has_cured,
        episodes.duration_months + portfolios.redefault_months as months_to_return
    from {{ ref("int_episodes") }} as episodes
    inner join {{ ref("int_fit_origins") }} as origins using (portfolio)
    inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
    where episodes.default_number <= origins.origin_number and episodes.months_before_data is null
    qualify episodes.default_number <= least(
        origins.origin_number - 12, median(episodes.default_number) over (partition by portfolio, origins.origin_number)
    )
),

cures as (
    select
        portfolio,
        origin_number,
        segment,
        avg(cast(has_cured as integer)) as cure_share,
        avg(months_to_return) filter (where has_cured) as months_to_return
    from episodes
    group by portfolio, origin_number, segment
),

ratios as (
    select * from {{ ref("par_contract_recoveries") }}
    where months_in_default = 0
)

select
    portfolio,
    origin_number,
    segment,
    coalesce(ratios.recovery_ratio, 1) as recovery_ratio,
    cures.cure_share,
    cures.months_to_return
from segments
inner join {{ ref("int_fit_origins") }} using (portfolio)
left join cures using (portfolio, origin_number, segment)
left join ratios using (portfolio, segment)
