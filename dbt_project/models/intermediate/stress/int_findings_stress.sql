with fitted as (
    {{ python_findings(ref("fit_stress")) }}
),

settings as (
    select * from {{ ref("int_stress_settings") }}
),

series as (
    select * from {{ ref("int_stress_series") }}
)

select * from fitted

union all

select null, case when count(*) = 0 then 'stress_unset' else 'stress_too_short' end, any_value(rate)
from {{ source("landing", "stress") }}
having not exists (select 1 from settings)

union all

select null, 'stress_starts_early', strftime(any_value(settings.origin), '%Y-%m')
from settings
inner join series on series.position = 0 and series.is_in_sample and settings.origin < series.period
having count(series.level) > 0

union all

select null, 'stress_frequency_coarser', {{ frequency_name("period_months") }} from settings
where period_months > case when frequency = 'monthly' then 1 else 3 end

union all

select null, 'stress_scenario_unused', scenarios.scenario
from {{ source("landing", "scenarios") }} as scenarios
cross join settings
where scenarios.scenario not in (select used.scenario from {{ ref("int_stress_scenarios") }} as used)
