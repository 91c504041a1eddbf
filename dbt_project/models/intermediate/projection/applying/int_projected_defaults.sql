select
    portfolio,
    segment,
    episode_id,
    loan_id,
    months_in_default,
    {{ month_number("as_of_month") }} as month_number,
    {{ month_number("origination_date") }} as origination_number,
    balance + written_off as balance,
    current_ltv,
    is_paying,
    rating,
    monthly_drivers,
    drivers
from {{ ref("int_defaults_today") }}
