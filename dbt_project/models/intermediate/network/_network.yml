models:
  - name: fit_elbe_network
    description: "Fits and validates the networks that forecast the ELBE curves of coming default years. One row per row of each output, which `output` names."
    config: {meta: {key: null}}

  - name: int_findings_network
    description: "Findings about the ELBE network and its unemployment series. One row per case, and cases may be alike."
    config: {meta: {key: null}}

  - name: int_network_curves
    description: "The network's forecast curves, interpolated in straight lines between the paper's ages. One row per entity, scenario, default year and month in default."
    config: {meta: {key: [portfolio, entity, scenario, default_year, months_in_default]}}

  - name: int_network_inputs
    description: "The network's 17 inputs, from the paper's Table 2, for past cohorts (no scenario) and for the three years ahead. One row per entity, default year and scenario."
    config: {meta: {key: [portfolio, entity, default_year, scenario]}}

  - name: int_network_members
    description: "The usable episodes, each with its cohort and how it ended. One row per episode."
    config: {meta: {key: [episode_id]}}

  - name: int_network_moves
    description: "How far a scenario moves a cohort's curve: the slopes times its unemployment less the base's. One row per entity, scenario, default year and age."
    config: {meta: {key: [portfolio, entity, scenario, default_year, months_in_default]}}

  - name: int_network_targets
    description: "What the network learns: cohort ELBE of method `mai` at the paper's 17 ages. One row per entity, default year and age."
    config: {meta: {key: [portfolio, entity, default_year, months_in_default]}}

  - name: int_unemployment_paths
    description: "Unemployment in the base and in each scenario, by months from the as-of month, up to 36 ahead. One row per portfolio, scenario and month."
    config: {meta: {key: [portfolio, scenario, step]}}
