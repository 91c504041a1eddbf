with units as (
    select distinct series, unit from {{ ref("int_macro_values") }}
)

select series, 1 as period_months, months.month as period, units.unit, months.value
from {{ ref("int_macro_months") }} as months
inner join units using (series)
where not months.is_carried
