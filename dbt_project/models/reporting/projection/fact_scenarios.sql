select
    as_of_month as month,
    {{ segment_columns() }},
    stage,
    scenario,
    ecl as scenario_ecl,
    case when weight = 0 then 0 else weight * ecl end as weighted_ecl
from {{ ref("ecl_by_scenario") }}
