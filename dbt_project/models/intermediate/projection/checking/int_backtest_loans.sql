-- A sample of the performing loans at each past origin, as the projection reads them.
with book as (
    select * from {{ ref("int_projection_book") }}
    where not is_today
),

exposure_rates as (
    select * exclude (is_today) from {{ ref("int_exposure_rates") }}
),

prepared as (
    {{ projected_loans("book", "exposure_rates") }}
)

select * from prepared
