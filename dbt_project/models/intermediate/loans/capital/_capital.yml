models:
  - name: int_cohort_loans
    description: "The loans that were performing at the last snapshot and at each whole year before it, and whether each defaulted in the year that followed. One row per loan and cohort."
    config: {meta: {key: [portfolio, loan_id, month_number]}}

  - name: int_default_drawings
    description: "Defaults of revolving loans, with the balance and limit at the last snapshot a year or more before, for conversion factors (CRR 182). One row per episode."
    config: {meta: {key: [episode_id]}}

  - name: int_rated_books
    description: "Whether a portfolio's grades are the lender's ratings, or bands of the product's own score. One row per portfolio."
    config: {meta: {key: [portfolio]}}
