with impacts as (
    {{ python_output(ref("fit_forecasts"), "impacts") }}
),

pairs as (
    {{ scenario_order(ref("int_forecast_scenarios")) }}
),

-- Each scenario has the link of its own series, so one with more of them could come out the milder.
guarded as (
    select
        impacts.series,
        impacts.scenario,
        impacts.horizon,
        {{ at_least("impacts.impact", "max(milder.impact)") }} as impact
    from impacts
    left join pairs on impacts.series = pairs.owner and impacts.scenario = pairs.worse and impacts.horizon = pairs.step
    left join impacts as milder
        on pairs.owner = milder.series and pairs.better = milder.scenario and pairs.step = milder.horizon
    group by impacts.series, impacts.scenario, impacts.horizon, impacts.impact
)

select
    series,
    base.portfolio,
    base.segment,
    guarded.scenario,
    horizon,
    base.period,
    {{ shifted_rate("base.forecast", "guarded.impact") }} as forecast,
    {{ shifted_rate("base.lower_bound", "guarded.impact") }} as lower_bound,
    {{ shifted_rate("base.upper_bound", "guarded.impact") }} as upper_bound,
    base.forecast as base_forecast
from guarded
inner join {{ ref("default_rate_forecasts") }} as base using (series, horizon)
where base.is_recommended
order by series, guarded.scenario, horizon
