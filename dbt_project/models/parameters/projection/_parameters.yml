models:
  - name: par_projection
    description: "The fitted projection, with its assumptions. One row per portfolio."
    config: {meta: {role: parameter, key: [portfolio]}}
    columns:
      - {name: portfolio, data_type: varchar, description: The portfolio's name in lgd.yml.}
      - {name: parameters, data_type: varchar, description: "JSON."}

  - name: par_contract_recoveries
    description: "Recoveries at the contract rate and without indirect costs, over those on the portfolio's own basis. One row per segment and age in default."
    config: {meta: {role: parameter, key: [portfolio, segment, months_in_default]}}
    columns:
      - {name: portfolio, data_type: varchar, description: The portfolio's name in lgd.yml.}
      - {name: segment, data_type: varchar, description: "The segment, or `(all)`."}
      - {name: months_in_default, data_type: integer, description: "The age from which recoveries count."}
      - {name: recovery_ratio, data_type: double, description: "The ratio."}
      - {name: ratio_with_costs, data_type: double, description: "The same, with the indirect costs left in."}

  - name: par_exposure_rates
    description: "How balances move where no schedule says. One row per segment."
    config: {meta: {role: parameter, key: [portfolio, segment]}}
    columns:
      - {name: portfolio, data_type: varchar, description: The portfolio's name in lgd.yml.}
      - {name: segment, data_type: varchar, description: "The segment, or `(all)`."}
      - {name: kept, data_type: double, description: "The share of a balance that is still owed a snapshot later."}
      - {name: conversion_factor, data_type: double, description: "The share of an undrawn limit that is drawn before a default. Null if none has been seen."}
      - {name: usual_repayment, data_type: varchar, description: "The commonest schedule, which a loan too young to show its own takes."}
      - {name: months_past_maturity, data_type: double, description: "The median months beyond maturity at which level payments would end."}
      - {name: prepaid_share, data_type: double, description: "The share of a balance that is prepaid in part each month."}
      - {name: balloons_seen, data_type: bigint, description: "How many large last payments have fallen due."}

  - name: par_ecl_errors
    description: "How far each segment's expected credit loss can be trusted. One row per segment."
    config: {meta: {role: parameter, key: [portfolio, segment]}}
    columns:
      - {name: portfolio, data_type: varchar, description: The portfolio's name in lgd.yml.}
      - {name: segment, data_type: varchar, description: "The segment."}
      - {name: pd_error, data_type: double, description: "The standard error of its level of defaults, as a share of it."}
      - {name: lgd_error, data_type: double, description: "The same for its LGD."}
      - {name: reliability, data_type: varchar, description: "As in ecl_totals."}
      - {name: shared_spread, data_type: double, description: "The standard deviation, in log odds, of what a year's defaults share beyond the economy."}
      - {name: lgd_dispersion, data_type: double, description: "The variance of LGD, as a share of the most that its mean allows."}
      - {name: years, data_type: integer, description: "The years of history behind its defaults."}
      - {name: defaults, data_type: bigint, description: "Their number."}

  - name: par_life_tables
    description: "What became of balances by the next snapshot, by the loans' age. One row per segment and age."
    config: {meta: {role: evidence, key: [portfolio, segment, age_in_steps]}}
    columns:
      - {name: portfolio, data_type: varchar, description: The portfolio's name in lgd.yml.}
      - {name: segment, data_type: varchar, description: "The segment."}
      - {name: age_in_steps, data_type: integer, description: "The age, in steps of the panel."}
      - {name: defaults, data_type: bigint, description: "The defaults that were seen at that age."}
      - {name: defaulting_share, data_type: double, description: "The share of the balance that defaulted."}
      - {name: remaining_share, data_type: double, description: "The share that was still owed, and performing."}
