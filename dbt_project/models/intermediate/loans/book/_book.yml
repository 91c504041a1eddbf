models:
  - name: int_book_counts
    description: "How many loans the last snapshot has, how many the one a year before had, and how many of those have defaulted since. One row per segment."
    config: {meta: {key: [portfolio, segment]}}

  - name: int_book_loans
    description: "The loans of the monthly book, each with a number for fast joins. One row per loan."
    config: {meta: {key: [portfolio, loan_id]}}

  - name: int_book_marks
    description: "The few loan-months that differ from a sound loan's: those near a default, and those that end a window which began with the loan late. One row per loan and such month."
    config: {meta: {key: [book_number, month_number]}}

  - name: int_book_months
    description: "Each loan on the book in each month, classified for the default rates. One row per loan and month, in which the loan is not named."
    config: {meta: {key: null}}

  - name: int_control_totals
    description: "The general ledger's totals at the as-of month, at the finest detail given. One row per portfolio, entity and segment."
    config: {meta: {key: [portfolio, entity, segment]}}

  - name: int_currencies
    description: "What is owed in each currency at the last snapshot, or in a register what defaulted. One row per portfolio and currency."
    config: {meta: {key: [portfolio, currency]}}

  - name: int_default_outlooks
    description: "Whether a loan is in default, and how soon it next will be. One row per loan and month in, or up to a year before, a default."
    config: {meta: {key: [portfolio, loan_id, month_number]}}

  - name: int_last_snapshot
    description: "The open loans of the panel's last snapshot as the files have them, under the ids by which the marts know them. One row per row of the files, so loans that were split or merged may repeat an id."
    config: {meta: {key: null}}

  - name: int_ledger_loans
    description: "The loans that have defaulted or have had a write-off, with the month in which each was first on the book. One row per loan."
    config: {meta: {key: [portfolio, loan_id]}}

  - name: int_ledger_months
    description: "The ledger's write-offs and recoveries, for loans that have defaulted or have had a write-off. One row per loan and month."
    config: {meta: {key: [portfolio, loan_id, month_number]}}

  - name: int_loan_fates
    description: "A sample of loans with what became of them, against which the columns of `loans` are tested for hindsight. One row per sampled loan."
    config: {meta: {key: [portfolio, loan_id]}}

  - name: int_loan_findings
    description: "Findings that need every row of `loans`, which only the loan layer may read. One row per case, and cases may be alike."
    config: {meta: {key: null}}

  - name: int_missing_loans
    description: "The loans that were open and not in default at the snapshot before the last, and are gone with no closing row. One row per loan."
    config: {meta: {key: [portfolio, loan_id]}}

  - name: int_monthly_book
    description: "The counts and balances behind the default rates. One row per month for each segment, each entity and the whole portfolio."
    config: {meta: {key: [portfolio, segment, entity, month_number]}}

  - name: int_roll_counts
    description: "Where each snapshot's loans stood at the next, for roll rates. One row per entity, segment, month and move between two states."
    config: {meta: {key: [portfolio, entity, segment, month_number, from_state, from_bucket, to_state, to_bucket]}}

  - name: int_snapshot_totals
    description: "The panel's rows and the ledger's entries, counted and summed as they came. One row per portfolio and month."
    config: {meta: {key: [portfolio, month]}}
