select
    portfolio,
    format,
    as_of_month,
    last_data_month,
    rules,
    payments,
    discount_method,
    max_workout_months,
    case when has_panel then {{ frequency_name("step_months") }} end as frequency,
    default_basis,
    coalesce(default_level, 'loan') as default_level
from {{ ref("int_portfolios") }}
order by portfolio
