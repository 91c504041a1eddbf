-- The stress test's simulated economies, as changes of state since its origin.
with paths as (
    {{ python_output(ref("fit_stress"), "paths") }}
),

starts as (
    select origins.variable, origins.transform, origins.period_months, known.kind, known.value as last_value
    from {{ ref("int_stress_origins") }} as origins
    inner join {{ ref("int_macro_states") }} as known
        on
            origins.variable = known.series and origins.period_months = known.period_months
            and origins.origin = known.period
),

levels as (
    select
        paths.*,
        starts.* exclude (variable),  -- noqa: RF02
        case starts.transform
            when 'level' then paths.value
            when 'diff' then starts.last_value + sum(paths.value) over so_far
            else starts.last_value * exp(sum(paths.value) over so_far)
        end as level
    from paths
    inner join starts on paths.variable = starts.variable
    window so_far as (partition by paths.path_number, paths.variable order by paths.step)
)

select
    levels.model,
    levels.path_number,
    levels.variable as series,
    levels.step * levels.period_months as step,
    {{ state_change("levels.kind", "levels.period_months") }} as change
from levels
window path as (partition by levels.path_number, levels.variable order by levels.step)
