{# The value of each driver of `grade_by` on each row of `states`, which has a loan's state and both kinds of driver. #}
{% macro grade_values(states) -%}
    select
        states.episode_id,
        states.months_in_default,
        states.portfolio,
        states.segment,
        grading.position,
        grading.driver,
        grading.cuts,
        case
            {%- for name in ("current_ltv", "is_paying", "recovered_share", "days_past_due", "entity") %}
                when grading.driver = '{{ name }}' then cast(states.{{ name }} as varchar)
            {%- endfor %}
            else coalesce(states.monthly_drivers[grading.driver], states.drivers[grading.driver])
        end as value,
        try_cast(value as double) as number
    from {{ states }} as states
    inner join {{ source("landing", "grade_drivers") }} as grading on states.portfolio = grading.portfolio
{%- endmacro %}

{# Paragraphs 149, 176 and 177: the grade that such values make. A band holds its upper bound. #}
{% macro grades_of(values) -%}
    select
        episode_id,
        months_in_default,
        string_agg(
            driver || ' ' || case
                when cuts is null then coalesce(value, 'unknown')
                when number is null then 'unknown'
                when band = 0 then format('up to {:.10g}', cuts[1])
                when band = len(cuts) then format('over {:.10g}', cuts[band])
                else format('{:.10g} to {:.10g}', cuts[band], cuts[band + 1])
            end,
            ', ' order by position
        ) as grade
    from (
        select
            known.* replace (drivers.cuts as cuts),
            len(list_filter(drivers.cuts, lambda cut: cut < round(known.number, 9))) as band
        from {{ values }} as known
        inner join {{ ref("par_grade_cuts") }} as drivers using (portfolio, segment, driver)
    )
    group by episode_id, months_in_default
{%- endmacro %}
