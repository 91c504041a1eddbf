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
    coalesce(default_level, 'loan') as default_level,
    case when default_basis in ('days', 'either') then default_days_past_due end as default_days_past_due,
    case when default_basis <> 'register' then months_to_cure end as cure_months,
    case when default_basis <> 'register' then months_to_cure_restructured end as restructured_cure_months,
    redefault_months,
    currencies.currency
from {{ ref("int_portfolios") }}
inner join {{ ref("int_reporting_currencies") }} as currencies using (portfolio)
order by portfolio
