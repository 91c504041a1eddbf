models:
  - name: backtest_projection
    description: "Projects each back-tested loan with the parameters that were fitted at its origin. One row per loan, origin and horizon."
    config: {meta: {key: [loans.loan_key, loans.horizon_months]}}

  - name: int_backtest_loans
    description: "A sample of the performing loans at each past origin, as the projection reads them. One row per loan and origin."
    config: {meta: {key: [portfolio, loan_id, origin_number]}}

  - name: int_backtest_measures
    description: "The projected and actual value of each measure, with the variance of their difference. One row per back-tested loan, horizon, grouping and measure, in which the loan is not named."
    config: {meta: {key: null}}

  - name: int_backtest_parameters
    description: "The projection as it was fitted at each past origin. One row per portfolio and origin."
    config: {meta: {key: [portfolio, origin_number]}}

  - name: int_backtest_results
    description: "What was projected for a back-tested loan, and what came. One row per loan, origin and horizon."
    config: {meta: {key: [loan_key, horizon_months]}}

  - name: int_findings_own_error
    description: "Findings where the projection is seen to be wrong on the portfolio's own data, with the expected credit loss at stake. One row per case, and cases may be alike."
    config: {meta: {key: null}}

  - name: int_findings_own_estimates
    description: "Findings about the lender's own estimates, such as curves that reach no loan. One row per case, and cases may be alike."
    config: {meta: {key: null}}

  - name: int_findings_scenario_order
    description: "Findings where a scenario that is nowhere better than another loses less. One row per case, and cases may be alike."
    config: {meta: {key: null}}

  - name: int_findings_unseen
    description: "Findings where the figures rest on what the history has not shown: a downturn, or the end of its workouts. One row per case, and cases may be alike."
    config: {meta: {key: null}}

  - name: int_shared_spreads
    description: "How far a year's level of delinquency and default lies from what the economy and the loans explain, as a spread in log odds. One row per segment and fit. Today's fit has no origin."
    config: {meta: {key: [portfolio, origin_number, segment]}}

  - name: simulate_losses
    description: "Simulates the distribution of the book's credit losses. One row per row of each output, which `output` names."
    config: {meta: {key: null}}

  - name: int_lifetime_checks
    description: "The exposure that is projected to default, over that which the life table gives, for the first year and for life. One row per segment."
    config: {meta: {key: [portfolio, segment]}}
