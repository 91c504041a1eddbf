with pools as (
    select * from {{ ref("int_pools") }}
    where vintage = 'current'
),

averages as (
    select * from {{ ref("long_run_lgd") }}
),

-- The worst of many windows is always above the mean. A real downturn stands well clear of chance.
contrasts as (
    select
        pools.portfolio,
        episodes.default_month between windows.first_month and windows.last_month as is_in_window,
        avg(episodes.lgd) as lgd,
        var_samp(episodes.lgd) / count(*) as variance
    from pools
    inner join {{ ref("int_downturn_windows") }} as windows on pools.pool_id = windows.pool_id
    inner join {{ ref("int_completed_episodes") }} as episodes on pools.pool_id = episodes.pool_id
    where pools.is_portfolio and windows.is_usable
    group by all
),

flagged as (
    select
        portfolio,
        unnest([
            case when reliability = 'unknown' then 'loss_unknown' end,
            case when reliability = 'thin' and segment = '(all)' then 'thin_portfolio' end,
            case when reliability = 'thin' and segment <> '(all)' then 'thin_segment' end,
            case when downturn_basis = 'fallback' then 'downturn_fallback' end,
            case when reference_value > downturn_lgd + 0.05 then 'reference_value_higher' end
        ]) as check_name,
        segment as example
    from averages
)

select * from flagged
where check_name is not null

union all

select portfolio, 'downturn_inferred', strftime(downturn_from, '%Y-%m') || ' to ' || strftime(downturn_to, '%Y-%m')
from averages
where segment = '(all)' and is_downturn_inferred and downturn_from is not null

union all

select portfolio, 'no_downturn_evident', 'the window' from contrasts
group by portfolio
having
    not coalesce(sum(case when is_in_window then lgd else -lgd end) > 3.5 * sqrt(sum(variance)) and count(*) = 2, false)

union all

select portfolio, 'workouts_outlast_history', format('{}: {:.1f}%', segment, 100 * unresolved_share) from averages
where unresolved_share > 0

union all

select pools.portfolio, 'current_conditions_unknown', pools.current_conditions
from pools
inner join {{ ref("int_current_conditions") }} as conditions on pools.pool_id = conditions.pool_id
where pools.is_portfolio and conditions.shift is null

union all

select portfolio, 'mai_percentile_100', segment from {{ ref("mai_search") }}
where is_chosen and percentile = 100

union all

select portfolio, 'mai_unavailable', segment from pools
where
    is_portfolio
    and portfolio not in (select search.portfolio from {{ ref("mai_search") }} as search)

union all

select portfolio, 'mai_history_short', 'to month ' || max(months_in_default) filter (where episodes_observed > 0)
from {{ ref("int_pooled_hazards") }}
group by portfolio
having min(episodes_observed) = 0

union all

select distinct portfolio, 'backtest_unrepresentative', segment || ': ' || book_shape from {{ ref("backtests") }}
where book_shape <> 'steady'

union all

select portfolio, 'backtest_rejected', segment || ': ' || estimate || ' at month ' || months_in_default
from {{ ref("backtests") }}
where is_rejected and reliability = 'adequate'

union all

select portfolio, 'backtest_unavailable', null from pools
where
    is_portfolio
    and portfolio not in (
        select tests.portfolio from {{ ref("backtests") }} as tests
        where tests.p_value is not null
    )

union all

select portfolio, 'past_max_workout', loan_id from {{ ref("defaulted_exposures") }}
where reliability = 'by_rule'

union all

select distinct portfolio, 'no_exposure_class', segment from {{ ref("int_open_episodes") }}
where lacks_exposure_class
