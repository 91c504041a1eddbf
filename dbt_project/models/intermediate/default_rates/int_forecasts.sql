with forecasts as (
    {{ python_output(ref("fit_forecasts"), "forecasts") }}
),

targets as (
    select series, portfolio, segment, period_months, max(period) as last_period
    from {{ ref("int_forecast_targets") }}
    group by all
)

select
    forecasts.*,
    targets.portfolio,
    targets.segment,
    {{ add_months("forecasts.origin", "forecasts.horizon * targets.period_months") }} as period,
    forecasts.origin = targets.last_period as is_latest
from forecasts
inner join targets on forecasts.series = targets.series
