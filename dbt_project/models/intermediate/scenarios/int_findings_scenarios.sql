select distinct portfolio, 'no_performing_loss' as check_name, scenario as example from {{ ref("scenario_losses") }}
where scenario = 'base' and performing_expected_loss is null

union all

select null, 'no_scenarios', null
where not exists (select 1 from {{ source("landing", "scenarios") }})
