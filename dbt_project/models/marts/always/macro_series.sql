select
    series,
    period,
    value,
    {{ frequency_name("period_months") }} as frequency,
    unit,
    is_complete
from {{ ref("int_macro_values") }}
order by series, period
