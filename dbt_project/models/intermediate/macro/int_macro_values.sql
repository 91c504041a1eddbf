with observations as (
    select
        observations.series as source_series,
        observations.observed_on,
        observations.period_months as source_months,
        observations.value / case when observations.is_percent then 100 else 1 end as value
    from {{ source("landing", "macro_observations") }} as observations
    cross join {{ source("landing", "request") }} as request
    where
        observations.value is not null
        -- A quarter's figure is not known until the quarter ends.
        and {{ is_known(
            last_month_of_period("observations.observed_on", "greatest(observations.period_months, 1)"), "request.as_of"
        ) }}
),

dated as (
    select
        definitions.*,
        observations.observed_on,
        observations.source_months,
        observations.value,
        {{ first_month_of_period("observations.observed_on", "definitions.period_months") }} as period
    from {{ source("landing", "macro_definitions") }} as definitions
    inner join observations on definitions.source_series = observations.source_series
),

legs as (
    select
        series,
        unit,
        period,
        period_months,
        sign * case when aggregate = 'end' then arg_max(value, observed_on) else avg(value) end as value,
        case
            -- Daily and weekly series skip weekends and holidays, so a week may be missing at either end.
            when source_months = 0
                then
                    min(observed_on) <= period + 7
                    and max(observed_on) >= period + to_months(period_months) - interval 8 day
                    and count(distinct month(observed_on)) = period_months
            else count(*) * source_months = period_months
        end as is_complete
    from dated
    group by series, unit, period, period_months, sign, aggregate, source_months
),

leg_counts as (
    select
        series,
        count(*) as leg_count
    from {{ source("landing", "macro_definitions") }}
    group by series
)

select
    legs.series,
    legs.period,
    legs.period_months,
    legs.unit,
    sum(legs.value) as value,
    bool_and(legs.is_complete) as is_complete
from legs
inner join leg_counts on legs.series = leg_counts.series
group by legs.series, legs.period, legs.period_months, legs.unit, leg_counts.leg_count
having count(*) = leg_counts.leg_count
