with impacts as (
    {{ python_output(ref("fit_forecasts"), "impacts", {
        "series": "varchar", "scenario": "varchar", "horizon": "integer", "impact": "double",
    }) }}
)

select
    series,
    base.portfolio,
    base.segment,
    impacts.scenario,
    horizon,
    base.period,
    {{ shifted_rate("base.forecast", "impacts.impact") }} as forecast,
    {{ shifted_rate("base.lower_bound", "impacts.impact") }} as lower_bound,
    {{ shifted_rate("base.upper_bound", "impacts.impact") }} as upper_bound,
    base.forecast as base_forecast
from impacts
inner join {{ ref("default_rate_forecasts") }} as base using (series, horizon)
where base.is_recommended
order by series, impacts.scenario, horizon
