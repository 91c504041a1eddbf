models:
  - name: int_default_drivers
    description: "The loan's drivers, collateral and exposure class for each of its defaults. One row per episode of a listed loan."
    config: {meta: {key: [portfolio, loan_id, episode_number]}}

  - name: int_default_loan_months
    description: "The panel of the loans that defaulted, from which episodes and claims are worked. One row per loan and month."
    config: {meta: {key: [loan_number, month_number]}}

  - name: int_default_runs
    description: "The spans of consecutive default months from which a panel's episodes are built. One row per loan and span."
    config: {meta: {key: [loan_number, first_number]}}

  - name: int_defaulted_loans
    description: "The number and the settings that later models need of a loan that defaulted, or whose obligor did. One row per loan."
    config: {meta: {key: [loan_number]}}

  - name: int_episodes
    description: "Default episodes, from the start of a default to its cure or closure, before their losses are worked. One row per episode."
    config: {meta: {key: [episode_id]}}

  - name: int_inferred_closures
    description: "The closure that is assumed where a defaulted loan's rows end without one, and its basis. One row per such loan."
    config: {meta: {key: [loan_number]}}

  - name: int_interim_cures
    description: "The months in which a loan was cured between two defaults. One row per loan and cure."
    config: {meta: {key: [loan_number, cure_number]}}

  - name: int_last_rows
    description: "What the end of a defaulted loan's panel shows, for deciding how its last episode ended. One row per loan."
    config: {meta: {key: [loan_number]}}

  - name: int_obligor_defaults
    description: "The default and restructuring flags that spread from one loan to its obligor's others. One row per loan and month."
    config: {meta: {key: [loan_number, month_number]}}

  - name: int_panel_episodes
    description: "The episodes that a panel shows, with their end, outcome and balance at default. One row per loan and episode."
    config: {meta: {key: [loan_number, episode_number]}}

  - name: int_panel_spells
    description: "A panel's runs of default months, joined into episodes where a loan defaults again soon after a cure. One row per loan and episode."
    config: {meta: {key: [loan_number, episode_number]}}

  - name: int_register_episodes
    description: "The episodes that a default register shows, with defaults joined where one soon follows a cure. One row per loan and episode."
    config: {meta: {key: [loan_number, episode_number]}}

  - name: int_unobserved_starts
    description: "The episodes whose start the data do not show. One row per loan and such episode."
    config: {meta: {key: [loan_number, episode_number]}}

  - name: int_write_offs
    description: "Write-offs from the ledger, limited to what was owed. One row per defaulted loan and month with a write-off."
    config: {meta: {key: [loan_number, month_number]}}
