with estimated as (
    select * exclude (segment)
    from {{ ref("int_in_default_curves") }}
    where segment = '(all)'
    order by portfolio, entity, method, months_in_default
)

{{ approved_or("estimated") }}
