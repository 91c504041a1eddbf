with fitted as (
    {{ python_output(ref("fit_lgd_models"), "curves") }}
),

estimated as (
    select * from fitted

    union all

    select portfolio, group_name as segment, 'kaplan_meier' as model, months_in_default, unrecovered_share
    from {{ ref("int_kaplan_meier") }}
    where grouped_by = 'segment'
    order by all
)

{{ approved_or("estimated") }}
