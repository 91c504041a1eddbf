# `is_traced` publishes a model in the schema `trace`, from which `lgd explain` projects one loan again.
models:
  - name: apply_projection
    description: "Applies the fitted or approved projection to today's loans under each scenario. One row per row of each output, which `output` names."
    config: {meta: {key: null}}

  - name: int_applied_parameters
    description: "The projection's parameters, the month that they are applied from, and the drivers that they read. One row per portfolio."
    config: {meta: {is_traced: true, key: [portfolio]}}

  - name: int_defaulted_by_scenario
    description: "The loss on loans in default under each scenario, before any override. One row per loan and scenario."
    config: {meta: {key: [portfolio, loan_id, scenario]}}

  - name: int_monthly_states
    description: "The state of each macro series, as the projection reads it. One row per series and month."
    config: {meta: {is_traced: true, key: [series, month_number]}}

  - name: int_own_choices
    description: "Which of the lender's own curves gives a loan's PD, LGD and EAD. `first_pd` is the PD curve of its rating at origination. One row per loan and scenario."
    config: {meta: {is_traced: true, key: [portfolio, loan_id, scenario]}}

  - name: int_projected_defaults
    description: "The loans in default today, as the projection's loss models read them. One row per open episode."
    config: {meta: {key: [episode_id]}}

  - name: int_projected_loans
    description: "Today's performing loans, with all that sets their future exposure. One row per loan."
    config: {meta: {is_traced: true, key: [portfolio, loan_id]}}

  - name: int_projection_paths
    description: "How far a scenario takes each series' state from its last known one. One row per portfolio, scenario, series and month from the as-of month."
    config: {meta: {is_traced: true, key: [portfolio, scenario, series, step]}}

  - name: int_scenario_links
    description: "Whether a scenario can move a segment's defaults and LGD. One row per segment and scenario."
    config: {meta: {key: [portfolio, segment, scenario]}}
