-- Cohorts that are mostly projected are left out, as are the ages that a cohort has not reached.
with curves as (
    {{ mai_elbe(ref("int_network_members"), "portfolio, entity, default_year") }}
)

select portfolio, entity, default_year, months_in_default, elbe
from curves
qualify
    arg_min(projected_share, months_in_default) over (partition by portfolio, entity, default_year) <= 0.5
    and months_in_default in (1, 2, 6, 9, 12, 15, 18, 21, 24, 36, 48, 60, 72, 84, 96, 108, 120)
    and episodes_observed > 0
    and elbe is not null
