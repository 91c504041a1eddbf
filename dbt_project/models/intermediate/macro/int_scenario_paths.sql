with shipped as (
    select
        scenario,
        series,
        make_date(year, 1, 1) as observed_on,
        12 as period_months,
        'percent' as unit,
        percent as value,
        false as is_spliced
    from {{ ref("published_scenarios") }}
),

scenarios as (
    select * from {{ source("landing", "scenarios") }}
),

paths as (
    select scenario, series, observed_on, period_months, unit, value, is_spliced, 'lgd.yml' as origin
    from {{ source("landing", "scenario_values") }}
    where value is not null

    union all

    select shipped.* replace (scenarios.scenario as scenario), 'lgd.yml' as origin
    from shipped
    inner join scenarios on shipped.scenario = scenarios.shipped

    union all

    select *, 'shipped' as origin from shipped
    where scenario not in (select scenarios.scenario from scenarios)
)

select
    paths.scenario,
    paths.series,
    {{ first_month_of_period("paths.observed_on", "paths.period_months") }} as period,
    paths.period_months,
    case when paths.unit = 'percent' then 'fraction' else paths.unit end as unit,
    paths.origin,
    paths.is_spliced,
    coalesce(scenarios.starts_next, false) as starts_next,
    avg(paths.value / case when paths.unit in ('percent', 'annualised_growth') then 100 else 1 end) as value
from paths
left join scenarios on paths.scenario = scenarios.scenario
group by all
