with origins as (
    select
        portfolios.portfolio as owner,
        predictors.variable,
        1 as period_months,
        portfolios.as_of_month as origin,
        24 as horizon
    from {{ ref("int_portfolios") }} as portfolios
    cross join {{ source("landing", "forecast_predictors") }} as predictors
),

departures as (
    {{ scenario_departures("origins", ref("int_macro_as_monthly"), ref("int_monthly_predictors")) }}
)

select owner as portfolio, scenario, variable, step, departure from departures
