-- The value of each driver of `grade_by` in each month of default.
with states as (
    {{ episode_states("select portfolio from " ~ source("landing", "grade_drivers")) }}
),

named as (
    select
        states.episode_id,
        states.months_in_default,
        episodes.portfolio,
        episodes.segment,
        grading.position,
        grading.driver,
        grading.cuts,
        case
            {%- for name in ("current_ltv", "is_paying", "recovered_share", "days_past_due") %}
                when grading.driver = '{{ name }}' then cast(states.{{ name }} as varchar)
            {%- endfor %}
            when grading.driver = 'entity' then episodes.entity
            else coalesce(states.drivers[grading.driver], loans.drivers[grading.driver])
        end as value
    from {{ source("landing", "grade_drivers") }} as grading
    inner join {{ ref("int_episodes") }} as episodes using (portfolio)
    inner join states using (episode_id)
    left join {{ ref("int_default_drivers") }} as loans
        on
            episodes.portfolio = loans.portfolio and episodes.loan_id = loans.loan_id
            and episodes.episode_number = loans.episode_number
)

select *, try_cast(value as double) as number from named
