models:
  - name: int_default_rates
    description: "Default rates by several definitions. A rate over a window stands at the month that ends it. One row per snapshot for each segment, each entity and the whole portfolio."
    config: {meta: {key: [portfolio, segment, entity, month]}}

  - name: int_defaults_today
    description: "The loans in default at the as-of month, as they last stood. One row per open episode."
    config: {meta: {key: [episode_id]}}

  - name: int_episode_states
    description: "What was known of a loan during its default: arrears, payments, collateral and monthly drivers. One row per episode and month in default."
    config: {meta: {key: [episode_id, months_in_default]}}

  - name: int_fit_settings
    description: "The settings that the loan-level LGD models and the network read. One row per portfolio."
    config: {meta: {key: [portfolio]}}

  - name: int_leaks
    description: "The columns of `loans` that all but tell a loan's outcome, such as today's status, and that no model may read. One row per portfolio and such column."
    config: {meta: {key: [portfolio, driver]}}

  - name: int_own_curves
    description: "The lender's own estimates as curves, one for each figure, group of loans and scenario. One row per curve and horizon."
    config: {meta: {is_traced: true, key: [curve_id, horizon_months]}}

  - name: int_recovery_steps
    description: "An episode's exposure as it leaves observation. One row per episode and month with a recovery, and one more for the rest, which is `censored`."
    config: {meta: {key: [episode_id, months_in_default, censored]}}

  - name: int_reporting_currencies
    description: "The currency that a portfolio's amounts are in, where it is known. One row per portfolio."
    config: {meta: {key: [portfolio]}}
