select
    series,
    forecasts.model,
    forecasts.origin,
    forecasts.horizon,
    period,
    forecasts.forecast,
    forecasts.lower as lower_bound,
    forecasts.upper as upper_bound,
    targets.rate as actual
from {{ ref("int_forecasts") }} as forecasts
inner join {{ ref("int_forecast_targets") }} as targets using (series, period)
order by all
