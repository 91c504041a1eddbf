with estimated as (
    select portfolio, as_of_month, default_basis, discount_method, step_months from {{ ref("int_portfolios") }}
    order by portfolio
)

{{ approved_or("estimated") }}
