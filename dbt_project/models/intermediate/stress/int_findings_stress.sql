with fitted as (
    {{ python_output(ref("fit_stress"), "findings") }}
),

settings as (
    select * from {{ ref("int_stress_settings") }}
),

series as (
    select * from {{ ref("int_stress_series") }}
),

departures as (
    {{ scenario_departures(ref("int_stress_origins")) }}
),

pairs as (
    {{ scenario_order("departures") }}
),

medians as (
    select * from {{ ref("stress_percentiles") }}
    where percentile = 0.5
)

select * from fitted

union all

select distinct null, 'stress_wrong_way', format('{}: {} below {}', worse.model, pairs.worse, pairs.better)
from pairs
inner join medians as worse on pairs.worse = worse.scenario and pairs.step = worse.horizon
inner join medians as better on pairs.better = better.scenario and pairs.step = better.horizon
where worse.model = better.model and worse.rate < better.rate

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
where
    scenarios.scenario not in (select used.scenario from departures as used)
    and scenarios.scenario not in (select jumps.scenario from {{ ref("int_scenario_jumps") }} as jumps)
