-- How the obligors of each cohort were graded a year later.
-- Those that defaulted or left count only in their grade's total.
with cohorts as (
    select * from {{ ref("int_graded_cohorts") }}
    where is_drawn and grade_rank is not null
),

moves as (
    select
        earlier.portfolio,
        earlier.segment,
        earlier.month_number,
        earlier.grade_rank as from_rank,
        if(earlier.has_defaulted, null, later.grade_rank) as to_rank,
        sum(earlier.obligor_share) as obligors
    from cohorts as earlier
    left join cohorts as later
        on
            earlier.portfolio = later.portfolio and earlier.loan_id = later.loan_id
            and earlier.month_number + 12 = later.month_number
    where earlier.months_back > 0
    group by all
),

scales as (
    select portfolio, segment, rating, grade_rank from {{ ref("pd_grades") }}
    where grade_rank is not null
),

totals as (
    select portfolio, segment, month_number, from_rank, sum(obligors) as from_obligors from moves
    group by all
)

select
    totals.*,
    origins.rating as from_rating,
    scales.rating as to_rating,
    scales.grade_rank as to_rank,
    max(scales.grade_rank) over (partition by totals.portfolio, totals.segment) as grades,
    coalesce(moves.obligors, 0) as obligors,
    coalesce(moves.obligors, 0) / totals.from_obligors as share
from totals
inner join scales on totals.portfolio = scales.portfolio and totals.segment = scales.segment
inner join scales as origins
    on
        totals.portfolio = origins.portfolio and totals.segment = origins.segment
        and totals.from_rank = origins.grade_rank
left join moves
    on
        totals.portfolio = moves.portfolio and totals.segment = moves.segment
        and totals.month_number = moves.month_number
        and totals.from_rank = moves.from_rank and scales.grade_rank = moves.to_rank
