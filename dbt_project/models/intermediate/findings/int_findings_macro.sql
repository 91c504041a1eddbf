with spans as (
    select
        series,
        period_months,
        min(period) as first_period,
        {{ each_number(0, months_apart("min(period)", "max(period)") ~ " // period_months") }} as step
    from {{ ref("int_macro_values") }}
    group by series, period_months
),

calendar as (
    select
        series,
        {{ add_months("first_period", "step * period_months") }} as period
    from spans
)

select
    cast(null as varchar) as portfolio,
    case when known.value is null then 'macro_gap' else 'macro_period_incomplete' end as check_name,
    series || ' ' || strftime(period, '%Y-%m') as example
from calendar
left join {{ ref("int_macro_values") }} as known using (series, period)
where not coalesce(known.is_complete, false)

union all

select distinct null, 'macro_series_empty', series
from {{ source("landing", "macro_definitions") }}
where series not in (select spans.series from spans)

union all

select null, 'scenario_gap', scenario || ' ' || series || ' ' || strftime(observed_on, '%Y-%m')
from {{ source("landing", "scenario_values") }}
where value is null

union all

select null, 'scenario_jumps', format('{}: {} from {:.4g} to {:.4g}', scenario, series, last_value, first_value)
from {{ ref("int_scenario_jumps") }}

union all

select distinct
    null,
    case
        when traits.series is null then 'scenario_column_unused'
        when traits.direction is null then 'macro_direction_unknown'
    end,
    paths.series
from {{ source("landing", "scenario_values") }} as paths
left join {{ ref("int_macro_traits") }} as traits on paths.series = traits.series
where traits.direction is null

union all

select distinct null, 'scenario_growth_as_given', scenario || ' ' || series
from {{ source("landing", "scenario_values") }}
where is_growth_as_given

union all

select null, 'splice_without_overlap', paths.scenario || ' ' || paths.series
from {{ ref("int_scenario_paths") }} as paths
inner join calendar on paths.series = calendar.series
where paths.is_spliced
group by paths.scenario, paths.series
having min(paths.period) > max(calendar.period)

union all

select null, 'no_portfolios', null
where not exists (select 1 from {{ source("landing", "settings") }})
