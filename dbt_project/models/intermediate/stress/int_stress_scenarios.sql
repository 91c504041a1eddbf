with origins as (
    select
        'stress' as owner,
        variables.variable,
        variables.transform,
        settings.period_months,
        settings.origin,
        settings.horizon
    from {{ source("landing", "stress_variables") }} as variables
    cross join {{ ref("int_stress_settings") }} as settings
    where variables.position > 0
),

levels as (
    {{ scenario_levels("origins", ref("int_macro_by_frequency")) }}
)

select
    levels.scenario,
    levels.variable,
    levels.step,
    {{ transformed("origins.transform", "levels.level", "lag(levels.level, 1, levels.last_value) over path") }} as value
from levels
inner join origins on levels.variable = origins.variable
window path as (partition by levels.scenario, levels.variable order by levels.step)
