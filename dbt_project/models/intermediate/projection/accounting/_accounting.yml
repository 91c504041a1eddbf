models:
  - name: int_findings_accounts
    description: "Findings about the allowance's movements, control totals and overrides. One row per case, and cases may be alike."
    config: {meta: {key: null}}

  - name: int_judgements
    description: "What the overrides do to a loan: first its stage, then multipliers, then added amounts. One row per loan that they reach."
    config: {meta: {key: [portfolio, loan_id]}}

  - name: int_loan_movements
    description: "Each loan at the opening and at the closing of the month, with what was written off and recovered in between. One row per loan."
    config: {meta: {is_movement: true, key: [portfolio, loan_id]}}

  - name: int_modelled_losses
    description: "Expected credit loss at the model's own stage, before any override. One row per loan on the book."
    config: {meta: {key: [portfolio, loan_id]}}

  - name: int_scenario_weights
    description: "The weight of each scenario in expected credit loss. One row per portfolio and scenario that has figures."
    config: {meta: {key: [portfolio, scenario]}}

  - name: int_staged_loans
    description: "Today's performing loans, with their weighted figures and every reason for stage 2 (IFRS 9, 5.5.9 to 5.5.11). One row per loan."
    config: {meta: {key: [portfolio, loan_id]}}

  - name: int_weighted_risks
    description: "PD, LGD and expected credit loss, weighted over the scenarios. One row per loan on the book."
    config: {meta: {key: [portfolio, loan_id]}}
