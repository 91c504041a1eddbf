-- A last period that is still incomplete is left out.
with aggregations as (
    select series, arg_max(aggregate, sign) as aggregate
    from {{ source("landing", "macro_definitions") }}
    group by series
),

periods as (
    select
        series,
        frequencies.months as period_months,
        {{ first_month_of_period("known.period", "frequencies.months") }} as period,
        known.unit,
        aggregations.aggregate,
        avg(known.value) as mean_value,
        arg_max(known.value, known.period) as last_value,
        sum(known.period_months) filter (where known.is_complete) as months_covered
    from {{ ref("int_macro_values") }} as known
    inner join aggregations using (series)
    inner join (values (1), (3), (6), (12)) as frequencies (months) on known.period_months <= frequencies.months
    group by all
)

select series, period_months, period, unit, case when aggregate = 'end' then last_value else mean_value end as value
from periods
qualify months_covered = period_months or period < max(period) over (partition by series, period_months)
