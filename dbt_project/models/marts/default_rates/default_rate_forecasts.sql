select
    series,
    portfolio,
    segment,
    model,
    model = 'combination' as is_recommended,
    origin,
    horizon,
    period,
    forecast,
    lower as lower_bound,
    upper as upper_bound
from {{ ref("int_forecasts") }}
where is_latest
order by series, model, horizon
