-- Each cohort's loans with their grade, and its place in the order of grades.
with graded as (
    {{ with_grades(ref("int_scored_cohorts")) }}
)

select graded.*, {{ grade_rank("graded.grade", "portfolios", "books") }} as grade_rank
from graded
inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
inner join {{ ref("int_rated_books") }} as books using (portfolio)
