-- The segments that need a model, with what takes their LGD to the basis of expected credit loss.
with segments as (
    select portfolio, segment from {{ ref("int_projection_book") }}
    union
    select portfolio, segment from {{ ref("int_defaults_today") }}
)

select segments.portfolio, segments.segment, coalesce(ratios.recovery_ratio, 1) as recovery_ratio
from segments
left join {{ ref("par_contract_recoveries") }} as ratios
    on segments.portfolio = ratios.portfolio and segments.segment = ratios.segment and ratios.months_in_default = 0
