select
    'stress' as owner,
    variables.variable,
    variables.transform,
    settings.period_months,
    settings.origin,
    settings.horizon
from {{ source("landing", "stress_variables") }} as variables
cross join {{ ref("int_stress_settings") }} as settings
where variables.position > 0
