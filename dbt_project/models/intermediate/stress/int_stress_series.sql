-- A missing value stays null, and takes its neighbours' rows out of the fit.
with levels as (
    select * from {{ ref("int_stress_levels") }}
),

steps as (
    select
        period_months,
        min(period) as first_period,
        {{ each_number(0, months_apart("min(period)", "max(period)") ~ " // period_months") }} as step
    from levels
    group by period_months
),

calendar as (
    select
        variables.*,
        steps.period_months,
        {{ add_months("steps.first_period", "steps.step * steps.period_months") }} as period
    from steps
    cross join {{ source("landing", "stress_variables") }} as variables
)

select
    calendar.position,
    calendar.variable,
    calendar.period_months,
    calendar.period,
    levels.level,
    {{ transformed("calendar.transform", "levels.level", "lag(levels.level) over series") }} as value,
    {{ is_known(add_months("calendar.period", "calendar.period_months - 1"), "stress.until") }} as is_in_sample,
    is_in_sample and coalesce(calendar.period >= stress.since, true) and not exists (
        select 1 from {{ source("landing", "stress_exclusions") }} as exclusions
        where
            calendar.period <= exclusions.last_month
            and {{ add_months("calendar.period", "calendar.period_months") }} > exclusions.first_month
    ) as is_fitted
from calendar
cross join {{ source("landing", "stress") }} as stress
left join levels on calendar.position = levels.position and calendar.period = levels.period
window series as (partition by calendar.position order by calendar.period)
