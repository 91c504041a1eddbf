with points as (
    select
        * exclude (pd, lgd, ead),
        unnest(['pd', 'lgd', 'ead']) as figure,
        unnest([pd, lgd, ead]) as value
    from {{ ref("int_own_estimates") }}
)

select
    cast(dense_rank() over (order by portfolio, purpose, figure, loan_id, rating, segment, scenario) as integer)
        as curve_id,
    *,
    case
        when loan_id is not null then 'loan'
        when rating is not null and segment is not null then 'rating and segment'
        when rating is not null then 'rating'
        when segment is not null then 'segment'
        else 'portfolio'
    end as level
from points
where value is not null
