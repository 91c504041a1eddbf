with estimated as (
    select * exclude (entity)
    from {{ ref("int_in_default_curves") }}
    where entity = '(all)'
    order by portfolio, segment, method, months_in_default
)

{{ approved_or("estimated") }}
