models:
  - name: par_projection
    description: "The fitted projection, with its assumptions. One row per portfolio."
    config: {meta: {role: parameter}}
    columns:
      - {name: portfolio, data_type: varchar, description: The portfolio's name in lgd.yml.}
      - {name: parameters, data_type: varchar, description: "JSON."}

  - name: par_contract_recoveries
    description: "Recoveries at the contract rate and without indirect costs, over those on the portfolio's own basis. One row per segment and age in default."
    config: {meta: {role: parameter}}
    columns:
      - {name: portfolio, data_type: varchar, description: The portfolio's name in lgd.yml.}
      - {name: segment, data_type: varchar, description: "The segment, or `(all)`."}
      - {name: months_in_default, data_type: integer, description: "The age from which recoveries count."}
      - {name: recovery_ratio, data_type: double, description: "The ratio."}

  - name: par_exposure_rates
    description: "How balances move where no schedule says. One row per segment."
    config: {meta: {role: parameter}}
    columns:
      - {name: portfolio, data_type: varchar, description: The portfolio's name in lgd.yml.}
      - {name: segment, data_type: varchar, description: "The segment, or `(all)`."}
      - {name: kept, data_type: double, description: "The share of a balance that is still owed a snapshot later."}
      - {name: conversion_factor, data_type: double, description: "The share of an undrawn limit that is drawn in the year before a default."}
