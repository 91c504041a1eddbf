models:
  - name: stg_dbt__cash_flows
    description: "The ledger entries of portfolios that come from the user's own dbt models. One row per entry, and two entries may be alike."
    config: {meta: {key: null}}

  - name: stg_dbt__control_totals
    description: "The general ledger's totals from the user's own dbt models. One row per portfolio, month, entity and segment."
    config: {meta: {key: [portfolio, month, entity, segment]}}

  - name: stg_dbt__defaults
    description: "The default register from the user's own dbt models. One row per loan and default."
    config: {meta: {key: [portfolio, loan_id, default_date]}}

  - name: stg_dbt__loan_months
    description: "The loan panel from the user's own dbt models. One row per loan and month."
    config: {meta: {key: [portfolio, loan_id, month]}}

  - name: stg_dbt__loans
    description: "The loans from the user's own dbt models. One row per loan."
    config: {meta: {key: [portfolio, loan_id]}}

  - name: stg_dbt__own_estimates
    description: "The lender's own PD, LGD and EAD from the user's dbt models. One row per loan or group of loans, scenario, horizon and purpose."
    config: {meta: {key: [portfolio, loan_id, segment, rating, scenario, horizon_months, purpose]}}
