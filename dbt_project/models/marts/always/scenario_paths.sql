with given as (
    select scenario, series, observed_on, period_months, unit, value, 'lgd.yml' as origin
    from {{ source("landing", "scenario_values") }}
    where value is not null
),

-- A scenario in lgd.yml replaces a shipped one of the same name.
paths as (
    select * from given
    union all
    select scenario, series, make_date(year, 1, 1), 12, 'percent', percent, 'shipped'
    from {{ ref("published_scenarios") }}
    where scenario not in (select given.scenario from given)
)

select
    scenario,
    series,
    {{ first_month_of_period("observed_on", "period_months") }} as period,
    avg(value / case when unit in ('percent', 'annualised_growth') then 100 else 1 end) as value,
    {{ frequency_name("period_months") }} as frequency,
    case when unit = 'percent' then 'fraction' else unit end as unit,
    origin
from paths
group by all
order by scenario, series, period
