models:
  - name: fit_stress
    description: "Fits the stress test's vector autoregression, and simulates it under each scenario. One row per row of each output, which `output` names."
    config: {meta: {key: null}}

  - name: int_findings_stress
    description: "Findings about the stress test's sample, fit and scenarios. One row per case, and cases may be alike."
    config: {meta: {key: null}}

  - name: int_stress_levels
    description: "The stress test's series at one frequency: the one that is set, or else the finest that all of them have. One row per variable and period."
    config: {meta: {key: [position, period]}}

  - name: int_stress_origins
    description: "The period and horizon from which each macro variable of the stress test follows a scenario. One row per variable."
    config: {meta: {key: [variable]}}

  - name: int_stress_scenarios
    description: "Scenario paths, transformed as the stress test reads them. One row per scenario, variable and step ahead."
    config: {meta: {key: [scenario, variable, step]}}

  - name: int_stress_series
    description: "The stress test's transformed series, on an unbroken calendar. One row per variable and period."
    config: {meta: {key: [position, period]}}

  - name: int_stress_settings
    description: "The `stress` section with its origin and horizon resolved. One row, or none without a stress test."
    config: {meta: {key: []}}
