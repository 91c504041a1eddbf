with percentiles as (
    {{ python_output(ref("fit_stress"), "percentiles") }}
)

select
    percentiles.*,
    {{ add_months("settings.origin", "percentiles.horizon * settings.period_months") }} as period,
    settings.origin
from percentiles
cross join {{ ref("int_stress_settings") }} as settings
order by all
