with origins as (
    select
        targets.series as owner,
        predictors.variable,
        targets.period_months,
        max(targets.period) as origin,
        forecasts.horizon
    from {{ ref("int_forecast_targets") }} as targets
    cross join {{ source("landing", "forecasts") }} as forecasts
    inner join {{ source("landing", "forecast_predictors") }} as predictors on targets.series <> predictors.variable
    group by all
),

departures as (
    {{ scenario_departures("origins") }}
)

select * from departures
