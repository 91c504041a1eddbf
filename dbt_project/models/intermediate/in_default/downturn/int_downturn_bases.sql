with years as (
    select
        months.pool_id,
        economy.series,
        sum(months.defaults) as defaults,
        sum(months.excess) / sum(months.defaults) as excess,
        weighted_avg(economy.stress, months.defaults) as stress
    from {{ ref("int_loss_by_month") }} as months
    inner join {{ ref("int_macro_stress") }} as economy on months.default_number = {{ month_number("economy.month") }}
    where economy.stress is not null
    group by months.pool_id, economy.series, year(economy.month)
    -- A year with few defaults, or mostly open ones, says too little.
    having sum(months.defaults) >= 10 and sum(months.closed_defaults) >= 0.5 * sum(months.defaults)
),

links as (
    select
        pool_id,
        series,
        regr_slope(excess, stress) as slope,
        weighted_avg(stress, defaults) as usual_stress,
        count(*) as years,
        greatest(regr_syy(excess, stress) * (1 - regr_r2(excess, stress)), 1e-18) / (count(*) - 2) as variance,
        sqrt(variance / regr_sxx(excess, stress)) as slope_error
    from years
    group by pool_id, series
    having count(*) >= 6 and regr_sxx(excess, stress) > 1e-18
),

-- The worst run of `downturn_months` in the twenty years before the cut-off.
runs as (
    select
        pools.pool_id,
        economy.series,
        avg(economy.stress) over run as stress,
        count(economy.stress) over run = pools.downturn_months as is_whole
    from links
    inner join {{ ref("int_pools") }} as pools on links.pool_id = pools.pool_id
    inner join {{ ref("int_macro_stress") }} as economy on links.series = economy.series
    where {{ months_apart("economy.month", "pools.cutoff_month") }} between 0 and 239
    window run as (
        partition by pools.pool_id, economy.series order by economy.month
        rows between pools.downturn_months - 1 preceding and current row  -- noqa: PRS
    )
),

extrapolations as (
    select
        pool_id,
        series,
        links.slope * (max(runs.stress) - links.usual_stress) as add_on,
        links.slope_error * (max(runs.stress) - links.usual_stress) as std_error
    from links
    inner join runs using (pool_id, series)
    -- Several series are tried, and few years give a wide t, so the bar is high.
    where runs.is_whole and links.slope / links.slope_error > 2.5 + 10 / links.years
    group by pool_id, series, links.slope, links.slope_error, links.usual_stress
    having max(runs.stress) > links.usual_stress
    qualify row_number() over (partition by pool_id order by links.slope / links.slope_error desc, series asc) = 1
)

select
    pool_id,
    windows.sample_id,
    case
        when windows.lgd is not null then 'observed'
        when extrapolations.add_on is not null then 'extrapolated'
        else 'fallback'
    end as basis,
    case when basis = 'extrapolated' then extrapolations.series end as series,
    case when basis = 'extrapolated' then extrapolations.add_on else pools.downturn_fallback_add_on end as add_on,
    case basis when 'observed' then windows.std_error when 'extrapolated' then extrapolations.std_error end as std_error
from {{ ref("int_pools") }} as pools
inner join {{ ref("int_downturn_windows") }} as windows using (pool_id)
left join extrapolations using (pool_id)
where pools.is_segment
