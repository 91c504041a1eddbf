with estimated as (
    select * from {{ ref("int_book_mix") }}
    order by all
)

{{ approved_or("estimated") }}
