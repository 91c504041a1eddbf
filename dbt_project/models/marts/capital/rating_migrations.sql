-- The ECB's z tests that a move is no likelier than its neighbour nearer the diagonal.
with moves as (
    select
        *,
        case
            when to_rank < from_rank then lead(share) over of_grade
            when to_rank > from_rank then lag(share) over of_grade
        end as nearer,
        (nearer - share)
        / nullif(sqrt((share * (1 - share) + nearer * (1 - nearer) + 2 * share * nearer) / from_obligors), 0) as z
    from {{ ref("int_rating_moves") }}
    window of_grade as (partition by portfolio, segment, month_number, from_rank order by to_rank)
)

select
    portfolio,
    segment,
    {{ month_from_number("month_number") }} as cohort_month,
    from_rating,
    to_rating,
    obligors,
    share,
    z,
    {{ normal_cdf("z") }} as p_value
from moves
order by portfolio, segment, month_number, from_rank, to_rank
