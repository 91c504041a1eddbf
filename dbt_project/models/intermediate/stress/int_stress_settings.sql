-- Simulations start from the sample's last period in which every variable is known, and run two years.
with complete as (
    select period, period_months
    from {{ ref("int_stress_series") }}
    where is_in_sample
    group by period, period_months
    having count(value) = count(*)
)

select
    stress.* replace (cast(coalesce(stress.horizon, 24 // complete.period_months) as integer) as horizon),
    complete.period_months,
    complete.period as origin
from {{ source("landing", "stress") }} as stress
cross join complete
qualify complete.period = max(complete.period) over ()
