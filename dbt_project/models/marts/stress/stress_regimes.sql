with regimes as (
    {{ python_output(ref("fit_stress"), "regimes") }}
)

select
    period,
    levels.value as rate,
    regimes.regime,
    regimes.switch_value,
    regimes.threshold
from {{ ref("int_stress_levels") }} as levels
left join regimes using (period)
where levels.position = 0
order by period
