models:
  - name: stg_freddie_mac__cash_flows
    description: "Freddie Mac's proceeds and costs as ledger entries. One row per loan, month and kind of flow."
    config: {meta: {key: [portfolio, loan_id, date, kind]}}

  - name: stg_freddie_mac__closings
    description: "Freddie Mac's closing rows, with proceeds, costs and loss each positive in its usual direction. One row per loan and reporting period."
    config: {meta: {key: [portfolio, loan_id, period]}}

  - name: stg_freddie_mac__loan_months
    description: "Freddie Mac's performance rows in the shape of `loan_months`. One row per loan and month."
    config: {meta: {key: [portfolio, loan_id, month]}}

  - name: stg_freddie_mac__loans
    description: "Freddie Mac's origination data in the shape of `loans`. One row per loan."
    config: {meta: {key: [portfolio, loan_id]}}
