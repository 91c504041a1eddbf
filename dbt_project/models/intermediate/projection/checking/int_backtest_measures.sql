-- Exposure and LGD are tested on the loans that defaulted, so that a miss in one is not blamed on another.
with results as (
    select
        *,
        exposure / nullif(defaults, 0) as mean_exposure,
        loss / nullif(exposure, 0) as mean_lgd,
        -- Workouts that are mostly open show the curves that completed them, and not what came.
        coalesce(
            avg(if(has_defaulted, cast(is_still_open as integer), null)) over (partition by portfolio, origin_number)
            <= 0.5,
            true
        ) as is_settled,
        percent_rank() over (partition by portfolio, origin_number order by defaults) as pd_rank,
        percent_rank() over (partition by portfolio, origin_number order by size) as size_rank
    from {{ ref("int_backtest_results") }}
    where horizon_months = longest_horizon
),

measures as (
    select
        *,
        unnest([
            ('defaults', defaults, cast(has_defaulted as double), defaults * (1 - defaults), defaults),
            ('loss', if(is_settled, loss, null), actual_loss, loss * mean_exposure, defaults),
            ('exposure', if(has_defaulted, mean_exposure, null), actual_exposure, 0, 1),
            ('lgd', if(is_settled, actual_exposure * mean_lgd, null), actual_exposure * actual_lgd, 0, 1),
            ('balance', if(is_revolving, null, surviving_balance), actual_balance, 0, 1)
        ]) as cell
    from results
)

select
    portfolio,
    origin_number,
    horizon_months,
    unnest(['portfolio', 'segment', 'pd', 'size', 'maturity']) as grouped_by,
    unnest([
        'all',
        segment,
        ['lower half', 'next 30%', 'next 15%', 'top 5%'][1 + {{ band_of("pd_rank", (0.5, 0.8, 0.95)) }}],
        ['lower half', 'next 40%', 'top 10%'][1 + {{ band_of("size_rank", (0.5, 0.9)) }}],
        coalesce(['within a year', 'in 1 to 3 years', 'later'][1 + {{ band_of("months_left", (12, 36)) }}], 'none')
    ]) as group_name,
    cell[1] as measure,
    cell[2] as projected,
    cell[3] as actual,
    cell[4] as variance,
    cell[5] as events,
    balance,
    loss
from measures
where cell[2] is not null and cell[3] is not null
