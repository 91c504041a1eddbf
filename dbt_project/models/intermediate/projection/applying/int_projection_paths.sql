with origins as (
    select
        portfolios.portfolio as owner,
        traits.series as variable,
        1 as period_months,
        portfolios.as_of_month as origin,
        360 as horizon
    from {{ ref("int_portfolios") }} as portfolios
    cross join {{ ref("int_macro_traits") }} as traits
),

levels as (
    {{ scenario_levels("origins", ref("int_macro_as_monthly")) }}
)

select
    levels.owner as portfolio,
    levels.scenario,
    levels.variable as series,
    levels.step,
    {{ state_change("traits.kind", 1) }} as change
from levels
inner join {{ ref("int_macro_traits") }} as traits on levels.variable = traits.series
window path as (partition by levels.owner, levels.scenario, levels.variable order by levels.step)

union all

-- The lender's own estimates can give a scenario its figures without any path.
select own.portfolio, scenarios.scenario, null, null, null
from {{ ref("int_own_curves") }} as own
inner join {{ source("landing", "scenarios") }} as scenarios
    on own.scenario = scenarios.scenario or (own.scenario is null and not scenarios.has_path)
where own.purpose = 'provision'
group by own.portfolio, scenarios.scenario
