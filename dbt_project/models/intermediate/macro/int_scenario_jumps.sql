with history as (
    select
        series,
        traits.kind,
        known.value,
        {{ month_number("known.period") }} + known.period_months as end_number,
        known.period_months
    from {{ ref("int_macro_values") }} as known
    inner join {{ ref("int_macro_traits") }} as traits using (series)
),

paths as (
    select
        paths.*,
        case when paths.starts_next then 1e6 else {{ month_number("paths.period") }} end as start_number,
        max(case when paths.unit <> 'annualised_growth' then paths.value end)
            over (partition by paths.scenario, paths.series) as highest
    from {{ ref("int_scenario_paths") }} as paths
    inner join {{ source("landing", "scenarios") }} as scenarios on paths.scenario = scenarios.scenario
    where not scenarios.allow_jump and not paths.is_spliced
),

first_steps as (
    select
        paths.scenario,
        paths.series,
        paths.highest,
        history.kind,
        history.value as last_value,
        case
            when paths.unit = 'annualised_growth'
                then history.value * power(greatest(1 + paths.value, 0), paths.period_months / 12)
            else paths.value
        end as first_value,
        paths.period_months + case when paths.starts_next then 0 else paths.start_number - history.end_number end
            as months
    from paths
    asof inner join history on paths.series = history.series and paths.start_number >= history.end_number
    qualify paths.period = min(paths.period) over (partition by paths.scenario, paths.series)
),

{%- set step %}
    case when first_steps.kind = 'index' then abs(ln(greatest({to} / {start}, 1e-9))) else abs({to} - {start}) end
{%- endset %}

compared as (
    select
        first_steps.*,
        {{ step.format(to="first_steps.first_value", start="first_steps.last_value") }} as first_step,
        max({{ step.format(to="later.value", start="earlier.value") }}) as largest_step,
        min(earlier.value) as lowest
    from first_steps
    inner join history as earlier on first_steps.series = earlier.series
    inner join history as later
        on
            earlier.series = later.series
            and later.end_number - earlier.end_number between 1 and greatest(first_steps.months, later.period_months)
    group by all
)

-- A history with one leap, such as 2020's unemployment, would let a fraction pass for a percentage. So a path
-- that stays under a tenth of all its history is caught too.
select scenario, series, last_value, first_value from compared
where largest_step > 0 and (first_step > 5 * largest_step or (highest > 0 and highest < lowest / 10))
