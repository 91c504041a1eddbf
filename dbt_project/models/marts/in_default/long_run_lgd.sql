with estimated as (
    select * from {{ ref("int_long_run_lgd") }}
    order by portfolio, segment
)

{{ approved_or("estimated") }}
