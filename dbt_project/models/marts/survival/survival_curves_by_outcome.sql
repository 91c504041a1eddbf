-- Figure 5.2 of the study. A curve ends where nothing is left under observation.
with estimated as (
    select portfolio, group_name as outcome, months_in_default, at_risk, unrecovered_share
    from {{ ref("int_kaplan_meier") }}
    where grouped_by = 'outcome' and at_risk is not null
    order by all
)

{{ approved_or("estimated") }}
