with levels as (
    {{ scenario_levels(ref("int_stress_origins"), ref("int_macro_by_frequency")) }}
)

select
    levels.scenario,
    levels.variable,
    levels.step,
    {{ transformed("origins.transform", "levels.level", "lag(levels.level, 1, levels.last_value) over path") }} as value
from levels
inner join {{ ref("int_stress_origins") }} as origins on levels.variable = origins.variable
window path as (partition by levels.scenario, levels.variable order by levels.step)
