with fitted as (
    {{ python_output(ref("fit_forecasts"), "findings") }}
),

targets as (
    select series, portfolio, avg(case when rate = 0 then 1 else 0 end) as zero_share
    from {{ ref("int_forecast_targets") }}
    group by all
)

select targets.portfolio, fitted.check_name, fitted.example
from fitted
inner join targets on fitted.series = targets.series

union all

select portfolio, 'no_default_rates', null from {{ ref("int_portfolios") }}
anti join targets using (portfolio)

union all

select portfolio, 'many_zero_rates', series from targets
where zero_share > 0.1

union all

select distinct null, 'target_is_no_rate', known.series
from {{ ref("int_macro_values") }} as known
inner join {{ source("landing", "forecasts") }} as forecasts on list_contains(forecasts.targets, known.series)
where known.value not between 0 and 1

union all

select targets.portfolio, 'no_better_than_random_walk', targets.series
from {{ ref("forecast_scores") }} as scores
inner join targets on scores.series = targets.series
where scores.model = 'combination'
group by targets.portfolio, targets.series
having avg(scores.rmse_ratio) >= 1

union all

select null, 'forecast_scenario_unused', scenario from {{ source("landing", "scenarios") }}
where
    exists (select 1 from targets)
    and scenario not in (select used.scenario from {{ ref("int_forecast_scenarios") }} as used)
    and scenario not in (select jumps.scenario from {{ ref("int_scenario_jumps") }} as jumps)

union all

select distinct portfolio, 'balance_never_known', segment from {{ ref("int_monthly_book") }}
where unknown_balances > 0 and segment <> '(all)'

union all

select portfolio, 'window_under_step', rate_window_months || ' months' from {{ ref("int_portfolios") }}
where rate_window_months > default_rate_months
