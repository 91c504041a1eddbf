with estimated as (
    select
        portfolio,
        segment,
        sum(auc * all_defaults) / nullif(sum(all_defaults), 0) as auc,
        max_by(coefficient_of_variation, month_number) as coefficient_of_variation
    from {{ ref("int_grade_statistics") }}
    group by portfolio, segment
)

{{ approved_or("estimated") }}
