with years as (
    select * from {{ ref("int_scenario_years") }}
),

flagged as (
    select
        portfolio,
        scenario as example,
        unnest([
            case when default_rate_source = 'unknown' or performing_exposure is null then 'no_performing_loss' end,
            case when default_rate_source = 'last_observed' then 'default_rate_not_forecast' end,
            case when scenario <> 'base' and default_rate_source = 'unconditional' then 'scenario_misses_defaults' end,
            case when scenario <> 'base' and lgd_source = 'long_run' then 'scenario_misses_lgd' end,
            case when rate_t_statistic < 2 then 'scenario_link_weak' end
        ]) as check_name
    from years
)

select distinct portfolio, check_name, example from flagged
where check_name is not null

union all

select portfolios.portfolio, 'scenario_not_applied', scenarios.scenario
from {{ ref("int_portfolios") }} as portfolios
cross join {{ source("landing", "scenarios") }} as scenarios
left join years on portfolios.portfolio = years.portfolio and scenarios.scenario = years.scenario
where years.scenario is null

union all

select null, 'no_scenarios', null
where not exists (select 1 from {{ source("landing", "scenarios") }})
