-- The base stays at the last value, and a scenario at its own last. Before the series starts, its first value stands.
with origins as (
    select
        portfolio as owner,
        unemployment_series as variable,
        1 as period_months,
        as_of_month as origin,
        36 as horizon
    from {{ ref("int_portfolios") }}
),

history as (
    select origins.owner as portfolio, {{ months_apart("origins.origin", "known.month") }} as step, known.value
    from origins
    inner join {{ ref("int_macro_months") }} as known
        on origins.variable = known.series and origins.origin >= known.month
),

levels as (
    {{ scenario_levels("origins", ref("int_macro_as_monthly")) }}
),

paths as (
    select owner as portfolio, scenario from levels
    union
    select portfolio, 'base' as scenario from history
),

known as (
    select owner as portfolio, scenario, step, level as value from levels
    union all
    select portfolio, paths.scenario, history.step, history.value
    from paths
    inner join history using (portfolio)
),

calendar as (
    select portfolio, scenario, {{ each_number("min(step) - 108", 36) }} as step
    from known
    group by portfolio, scenario
)

select
    portfolio,
    scenario,
    step,
    coalesce(
        {{ last_known("known.value", "portfolio, scenario", "step") }},
        arg_min(known.value, step) over (partition by portfolio, scenario)
    ) as value,
    known.value is not null as is_given
from calendar
left join known using (portfolio, scenario, step)
