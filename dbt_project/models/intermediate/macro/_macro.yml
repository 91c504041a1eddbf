models:
  - name: int_macro_as_monthly
    description: "Every macro series by month, for the models of monthly loan data. A quarter's value stands in each of its months. One row per series and month."
    config: {meta: {key: [series, period]}}

  - name: int_macro_by_frequency
    description: "Each macro series at its own frequency and at each coarser one. One row per series, frequency and period."
    config: {meta: {key: [series, period_months, period]}}

  - name: int_macro_months
    description: "The value of each macro series that is in force in a month. One row per series and month."
    config: {meta: {key: [series, month]}}

  - name: int_macro_states
    description: "Each macro series with its state, the form in which scenario links read it. One row per series, frequency and period."
    config: {meta: {key: [series, period_months, period]}}

  - name: int_macro_traits
    description: "What kind of series each is, such as a rate or an index, and which way it moves in a downturn. One row per series."
    config: {meta: {key: [series]}}

  - name: int_macro_values
    description: "Each macro series at its own frequency. One row per series and period with data: nothing is interpolated."
    config: {meta: {key: [series, period]}}

  - name: int_predictors
    description: "Macro series as the forecasts read them, where `change` is the stationary form. One row per predictor, frequency and period."
    config: {meta: {key: [variable, period_months, period]}}

  - name: int_scenario_jumps
    description: "Scenario paths that start too far from their history to be in its unit, or on its base. One row per scenario and such series."
    config: {meta: {key: [scenario, series]}}

  - name: int_scenario_paths
    description: "The paths of the user's scenarios and of the shipped ones, with percentages as fractions. One row per scenario, series and period."
    config: {meta: {key: [scenario, series, period_months, period]}}
