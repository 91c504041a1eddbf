-- Each cohort's loans with their grade, and its place in the order of grades.
select graded.*, {{ grade_rank("graded.grade", "portfolios", "books") }} as grade_rank
from ({{ with_grades(ref("int_scored_cohorts")) }}) as graded
inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
inner join {{ ref("int_rated_books") }} as books using (portfolio)
