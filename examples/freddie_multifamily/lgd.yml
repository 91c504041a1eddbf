# Freddie Mac's Multifamily Loan Performance Database, as a portfolio of dbt sources.
# Unzip its data mart into data/, then run `lgd build`.
title: Freddie Mac multifamily loans

portfolios:
  multifamily:
    format: dbt
    payments: balances            # the file has sales and expenses, and no payments
    models:
      loans: stg_multifamily__loans
      loan_months: stg_multifamily__loan_months
      cash_flows: stg_multifamily__cash_flows

settings:
  discount: contract
