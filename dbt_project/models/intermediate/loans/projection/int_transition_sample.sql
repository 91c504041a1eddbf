{%- set stratum = "portfolio, segment, bucket, phase, outcome, next_bucket, years_back" %}
with strata as (
    select
        *,
        -- The last year sets the level, so it gets more.
        case when years_back = 0 then 4 else 1 end * case when phase = 0 then 15000 else 3000 end
        / (4 + max(years_back) over (partition by portfolio)) as quota
    from {{ ref("int_transition_counts") }}
),

drawn as (
    select
        periods.*,
        strata.loan_periods / count(*) over (partition by {{ stratum }}) as weight
    from {{ ref("int_transitions") }} as periods
    inner join strata using ({{ stratum }})
    -- Steps of the golden ratio spread each loan's chosen months evenly.
    where
        ({{ draw_of("periods.loan_id") }} + periods.month_number * cast(0.6180339887 as double)) % 1
        < strata.quota / strata.loan_periods
)

{{ with_loan_facts("drawn") }}
