-- The share of performing exposure that starts an episode within a year, as a series to forecast.
select
    portfolio || '/' || segment as series,
    portfolio,
    segment,
    portfolio as family,
    segment = '(all)' as is_total,
    step_months as period_months,
    {{ first_month_of_period("month", "step_months") }} as period,
    performing_default_rate as rate,
    {{ logit("performing_default_rate", "(0.5 / (performing_loans_last_year + 1))") }} as logit
from {{ ref("int_default_rates") }}
where entity = '(all)' and performing_default_rate is not null
