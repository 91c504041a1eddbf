models:
  - name: stg_fannie_mae__cash_flows
    description: "Fannie Mae's proceeds, costs and principal forgiveness as ledger entries. One row per loan, month and kind of flow."
    config: {meta: {key: [portfolio, loan_id, date, kind]}}

  - name: stg_fannie_mae__closings
    description: "Fannie Mae's rows with a zero balance code, with how and when the loan closed and what it brought. One row per loan and reporting period."
    config: {meta: {key: [portfolio, loan_id, period]}}

  - name: stg_fannie_mae__loan_months
    description: "Fannie Mae's performance rows in the shape of `loan_months`. One row per loan and month."
    config: {meta: {key: [portfolio, loan_id, month]}}

  - name: stg_fannie_mae__loans
    description: "Fannie Mae's acquisition data in the shape of `loans`. One row per loan."
    config: {meta: {key: [portfolio, loan_id]}}
