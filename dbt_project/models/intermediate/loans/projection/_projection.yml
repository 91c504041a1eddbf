models:
  - name: int_backtest_outcomes
    description: "What became of each loan of a back-test, up to its first default. One row per loan and origin."
    config: {meta: {key: [portfolio, loan_id, origin_number]}}

  - name: int_characteristic_paths
    description: "Whole histories of a sample of the loans whose rating, utilisation or monthly drivers move, to show how they migrate. One row per sampled loan and snapshot."
    config: {meta: {key: [portfolio, loan_id, month_number]}}

  - name: int_default_approaches
    description: "What loans owed some months before a default, and what they owed at it. One row per segment, kind of loan, month of default, and band of lead time and of utilisation."
    config: {meta: {key: [portfolio, segment, is_revolving, default_number, months_band, utilisation_band]}}

  - name: int_limited_loans
    description: "Whether a loan with a limit revolves, where no column or setting says. One row per such loan."
    config: {meta: {key: [portfolio, loan_id]}}

  - name: int_loan_conduct
    description: "What was first seen of a loan, and its latest signs of risk, such as arrears or a restructuring. One row per loan of the last snapshot that has any."
    config: {meta: {key: [portfolio, loan_id]}}

  - name: int_loan_periods
    description: "Each snapshot of a loan that is not in default, and where the loan went next. The last snapshot has no `outcome`. One row per loan and snapshot."
    config: {meta: {key: [portfolio, loan_id, month_number]}}

  - name: int_loans_today
    description: "The performing loans at the last snapshot, with the repayment schedule and the conduct that their rows show. One row per loan."
    config: {meta: {key: [portfolio, loan_id]}}

  - name: int_mass_exits
    description: "The months in which far more loans vanished, with no closure and before maturity, than usually do. One row per segment and such month."
    config: {meta: {key: [portfolio, segment, month_number]}}

  - name: int_panel_loans
    description: "What holds for a loan of a panel in all of its months, such as its closure and whether it revolves. One row per loan."
    config: {meta: {key: [portfolio, loan_id]}}

  - name: int_projection_book
    description: "The performing loans at each origin of the projection: all of today's, and a sample of each back-test's. One row per loan and origin."
    config: {meta: {key: [portfolio, loan_id, origin_number]}}

  - name: int_projection_origins
    description: "The months from which a portfolio is projected: today, and those of its back-tests. One row per portfolio and origin."
    config: {meta: {key: [portfolio, origin_number]}}

  - name: int_repayment_steps
    description: "How a term loan's balance fell while it was up to date, in the year or the four snapshots before an origin. One row per loan and origin."
    config: {meta: {key: [portfolio, loan_id, origin_number]}}

  - name: int_seen_schedules
    description: "The repayment schedule that a term loan's recent balances show. One row per loan and origin, unless the loan is too young to show any."
    config: {meta: {key: [portfolio, loan_id, origin_number]}}

  - name: int_transition_counts
    description: "How many loan-periods made each move between arrears buckets, default and exit. One row per segment, bucket, phase of maturity, move and year."
    config: {meta: {key: [portfolio, segment, bucket, phase, outcome, next_bucket, years_back]}}

  - name: int_transition_sample
    description: "The sample of loan-periods on which the transition models are fitted. Its size does not grow with the panel, and weights restore each year's count of each move. One row per sampled loan and snapshot."
    config: {meta: {key: [portfolio, loan_id, month_number]}}

  - name: int_transitions
    description: "The loan-periods whose outcome is known. One row per loan and snapshot."
    config: {meta: {key: [portfolio, loan_id, month_number]}}

  - name: int_age_totals
    description: "The performing balance at each age, and what became of it by the next snapshot. One row per segment and age."
    config: {meta: {key: [portfolio, segment, age_in_steps]}}
