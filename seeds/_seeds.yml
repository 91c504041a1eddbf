seeds:
  - name: zero_balance_codes
    description: The closure that each of Freddie Mac's and Fannie Mae's zero balance codes stands for.
  - name: exclusion_steps
    description: The reasons why an episode has no LGD, in the order in which they are tried.
  - name: messages
    description: The wording and severity of each input error and each finding in `data_quality`, and what answers a warning.
  - name: input_floors
    description: Each exposure class's floors under CRR3, and its asset correlation, with their articles.
    config:
      column_types: {input_floor: double, pd_floor: double, lowest_correlation: double, highest_correlation: double, correlation_multiplier: double}
  - name: collateral_floors
    description: The LGD floor of a secured exposure under CRR3, and the haircut on its collateral.
    config:
      column_types: {secured_floor: double, haircut: double}
  - name: backstop_factors
    description: The least cover of a non-performing exposure in each year. The last year stands for all later ones.
    config:
      column_types: {unsecured: double, property: double, other_collateral: double}
  - name: capital_rules
    description: The other numbers of the CRR that capital rests on, each with its article.
    config:
      column_types: {value: double}
  - name: published_scenarios
    description: >
      The Bank of Spain's unemployment forecasts of December 2019 and April 2020, from Table 8 of Ramos González,
      Partal Ureña and Gómez Fernández-Aguado (2023), doi:10.1016/j.ribaf.2023.101907.
    config:
      column_types: {percent: double}
  - name: published_stress_models
    description: >
      The MTAR2 and VAR2 models of Spain's bad-loan ratio, 1980Q2 to 2009Q1, from Tables 3, 4 and 6 of the
      threshold-VAR stress testing paper that docs/methods/stress.md cites. One row per model, regime and equation.
