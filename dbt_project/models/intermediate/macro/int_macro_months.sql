-- Figures are published late, so the last one stands for one more period, and is marked as carried.
with spread as (
    select
        series,
        period,
        period_months,
        value,
        {{ each_number(0, "2 * period_months - 1") }} as months_on
    from {{ ref("int_macro_values") }}
)

select
    series,
    {{ add_months("period", "months_on") }} as month,
    arg_max(value, period) as value,
    min(months_on) >= any_value(period_months) as is_carried
from spread
group by all
