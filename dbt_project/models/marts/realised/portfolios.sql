select
    portfolio,
    format,
    as_of_month,
    last_data_month,
    rules,
    payments,
    discount_method,
    max_workout_months
from {{ ref("int_portfolios") }}
order by portfolio
