models:
  - name: fit_pd_bounds
    description: "An upper confidence bound on the PD of each grade with few defaults. One row per segment and such grade."
    config: {meta: {key: [bounds.portfolio, bounds.segment, bounds.rating]}}

  - name: int_grade_averages
    description: "The long-run average default rate, its standard error, and the counts for a low-default bound. One row per segment and grade."
    config: {meta: {key: [portfolio, segment, rating]}}

  - name: int_grade_years
    description: "Obligors, defaults and the one-year default rate. One row per segment, grade and yearly cohort."
    config: {meta: {key: [portfolio, segment, rating, month_number]}}

  - name: int_graded_cohorts
    description: "The yearly cohorts of performing loans, with each loan's grade. One row per loan and cohort."
    config: {meta: {key: [portfolio, loan_id, month_number]}}

  - name: int_scored_cohorts
    description: "The yearly cohorts of performing loans, with each loan's rating or score band and its share of its obligor. One row per loan and cohort."
    config: {meta: {key: [portfolio, loan_id, month_number]}}

  - name: score_cohorts
    description: "The projection's default score of the loans in past cohorts. One row per loan and cohort."
    config: {meta: {key: [scores.portfolio, scores.loan_id, scores.month_number]}}
