-- A zero rate counts as half a loan of its cohort, or as 0.01% for a macro series.
with segments as (
    select
        portfolio || '/' || segment as series,
        portfolio,
        segment,
        'portfolio ' || portfolio as family,
        segment = '(all)' as is_total,
        step_months as period_months,
        {{ first_month_of_period("month", "step_months") }} as period,
        default_rate as rate,
        -- The last digits of a parallel sum are chance, and the lasso's solver would magnify them.
        round({{ logit("default_rate", "(0.5 / (cohort_loans + 1))") }}, 9) as logit
    from {{ ref("int_default_rates") }}
    where entity = '(all)'
),

macro_targets as (
    select
        known.series,
        null as portfolio,
        null as segment,
        'macro ' || known.series as family,
        false as is_total,
        known.period_months,
        known.period,
        known.value as rate,
        {{ logit("known.value") }} as logit
    from {{ ref("int_macro_values") }} as known
    inner join {{ ref("int_macro_by_frequency") }} using (series, period_months, period)
    inner join {{ source("landing", "forecasts") }} as forecasts on list_contains(forecasts.targets, known.series)
),

targets as (
    select * from segments
    union all
    select * from macro_targets
)

select * from targets
where logit is not null
