-- The shift is a set number; the curve of recent defaults less the long-run one; or the slope of LGD on a macro
-- series at default, times how far that series now lies from its mean over the defaults.
with moments as (
    select
        pools.pool_id,
        pools.portfolio_pool_id,
        pools.min_sample_size,
        count(episodes.lgd) as defaults,
        regr_sxy(episodes.lgd, at_default.value) as covariation,
        regr_sxx(episodes.lgd, at_default.value) as variation,
        regr_avgx(episodes.lgd, at_default.value) as long_run_value
    from {{ ref("int_pools") }} as pools
    inner join {{ ref("int_completed_episodes") }} as episodes on pools.pool_id = episodes.pool_id
    inner join {{ ref("int_macro_months") }} as at_default
        on pools.current_conditions = at_default.series and episodes.default_month = at_default.month
    where pools.is_segment
    group by all
    having min(at_default.value) < max(at_default.value)
),

-- A thin segment takes the slope within all segments.
slopes as (
    select
        pool_id,
        long_run_value,
        case
            when defaults >= min_sample_size then covariation / variation
            when sum(defaults) over portfolio >= min_sample_size
                then sum(covariation) over portfolio / sum(variation) over portfolio
        end as slope
    from moments
    window portfolio as (partition by portfolio_pool_id)
),

-- No recent default is older than `recent_months`, so from there the difference at younger ages stands.
recent as (
    select
        samples.pool_id,
        curves.months_in_default,
        case when curves.months_in_default < pools.recent_months then curves.elbe else curves.shaped end
        - curves.shape as shift
    from {{ ref("int_window_curves") }} as curves
    inner join {{ ref("int_window_samples") }} as samples on curves.sample_id = samples.sample_id
    inner join {{ ref("int_pools") }} as pools on samples.pool_id = pools.pool_id
    where samples.kind = 'recent'
),

-- LTV says nothing of a segment that is mostly unsecured.
sensitive as (
    select portfolio, segment from {{ ref("int_grade_values") }}
    where driver = 'current_ltv'
    group by portfolio, segment
    having count(number) >= count(*) / 2
)

select
    pools.pool_id,
    curves.months_in_default,
    -- Paragraph 184(b): a driver that follows the economy has made the adjustment already.
    sensitive.portfolio is not null as is_in_grades,
    case
        when is_in_grades then 0
        when pools.current_conditions is null then coalesce(pools.current_conditions_number, 0)
        when pools.current_conditions = 'recent' then recent.shift
        else slopes.slope * (today.value - slopes.long_run_value)
    end as shift
from {{ ref("int_pools") }} as pools
inner join {{ ref("int_segment_curves") }} as curves on pools.pool_id = curves.pool_id
left join sensitive on pools.portfolio = sensitive.portfolio and pools.segment = sensitive.segment
left join slopes on pools.pool_id = slopes.pool_id
left join recent on curves.pool_id = recent.pool_id and curves.months_in_default = recent.months_in_default
left join {{ ref("int_macro_months") }} as today
    on pools.current_conditions = today.series and pools.cutoff_month = today.month
