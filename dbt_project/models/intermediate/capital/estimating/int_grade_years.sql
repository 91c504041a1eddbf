-- Each grade's one-year default rate in each year. A loan that left during the year stays in the count.
select
    portfolio,
    segment,
    grade as rating,
    grade_rank,
    month_number,
    months_back,
    round(sum(weight * obligor_share), 6) as obligors,
    round(coalesce(sum(obligor_share) filter (where has_defaulted), 0), 6) as defaults,
    defaults / obligors as default_rate
from {{ ref("int_graded_cohorts") }}
where months_back > 0
group by portfolio, segment, grade, grade_rank, month_number, months_back
