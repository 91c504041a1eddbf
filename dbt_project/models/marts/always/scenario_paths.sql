select
    scenario,
    series,
    period,
    value,
    {{ frequency_name("period_months") }} as frequency,
    unit,
    origin
from {{ ref("int_scenario_paths") }}
order by scenario, series, period
