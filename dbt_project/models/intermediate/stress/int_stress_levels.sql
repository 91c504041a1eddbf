with stress as (
    select * from {{ source("landing", "stress") }}
),

-- A portfolio's ratio is a stock, so a period's value is that of its last snapshot.
available as (
    select variables.position, known.period_months, known.period, known.value, 0.0001 as margin
    from {{ source("landing", "stress_variables") }} as variables
    inner join {{ ref("int_macro_by_frequency") }} as known on variables.variable = known.series

    union all

    select
        0, frequencies.months, {{ first_month_of_period("rates.month", "frequencies.months") }}, rates.npl_ratio,
        0.5 / (rates.loans + 1)
    from {{ ref("int_default_rates") }} as rates
    inner join stress on stress.is_portfolio and rates.portfolio = stress.rate and rates.segment = stress.segment
    inner join (values (1), (3), (6), (12)) as frequencies (months)
        on
            rates.step_months <= frequencies.months
            and (12 - month(rates.month)) % frequencies.months < rates.step_months
    where rates.entity = '(all)'
),

finest as (
    select min(period_months) as months from available
    group by position
),

frequency as (
    select max(greatest(finest.months, case when stress.frequency = 'quarterly' then 3 else 1 end)) as months
    from finest
    cross join stress
)

select
    available.position,
    available.period_months,
    available.period,
    available.value,
    case when available.position = 0 then {{ logit("available.value", "available.margin") }} else available.value end
        as level
from available
inner join frequency on available.period_months = frequency.months
