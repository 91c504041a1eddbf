models:
  - name: int_findings_balances
    description: "Findings that suggest that balances in default mean something other than the settings say. One row per case, and cases may be alike."
    config: {meta: {key: null}}

  - name: int_findings_episodes
    description: "Findings about default episodes and their realised losses. One row per case, and cases may be alike."
    config: {meta: {key: null}}

  - name: int_findings_inputs
    description: "Findings about the files, their dates and the ledger. One row per case, and cases may be alike."
    config: {meta: {key: null}}

  - name: int_findings_macro
    description: "Findings about macro series and scenario paths. One row per case, and cases may be alike."
    config: {meta: {key: null}}

  - name: int_findings_panel
    description: "Findings about a panel's snapshots and about what decides default. One row per case, and cases may be alike."
    config: {meta: {key: null}}

  - name: int_findings_realised
    description: "Findings of the part `realised`, gathered for `data_quality`. One row per case, and cases may be alike."
    config: {meta: {key: null}}

  - name: int_findings_register
    description: "Findings where a default register contradicts its panel, or its cures seem to lose their interest. One row per case, and cases may be alike."
    config: {meta: {key: null}}

  - name: int_findings_snapshots
    description: "Findings about a suspect latest snapshot, and about earlier months whose rows have changed since they were published. One row per case, and cases may be alike."
    config: {meta: {key: null}}

  - name: int_input_errors
    description: "Faults in the input that stop the build: the test `input_is_valid` wants none. One message per portfolio and kind of fault."
    config: {meta: {key: [message]}}

  - name: int_snapshot_faults
    description: "What makes a portfolio's latest snapshot suspect beside the ones before it. One row per portfolio and fault."
    config: {meta: {key: [portfolio, fault]}}
