with estimated as (
    select portfolio, segment, kept, conversion_factor from {{ ref("int_exposure_rates") }}
    where is_today
    order by portfolio, segment
)

{{ approved_or("estimated") }}
