with percentiles as (
    {{ python_output(ref("fit_stress"), "percentiles", {
        "model": "varchar",
        "scenario": "varchar",
        "horizon": "integer",
        "percentile": "double",
        "rate": "double",
        "monte_carlo_error": "double",
        "mean_rate": "double",
    }) }}
)

select
    percentiles.*,
    {{ add_months("settings.origin", "percentiles.horizon * settings.period_months") }} as period,
    settings.origin
from percentiles
cross join {{ ref("int_stress_settings") }} as settings
order by all
