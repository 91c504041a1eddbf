# `is_traced` publishes a model in the schema `trace`, from which `lgd explain` projects one loan again.
models:
  - name: int_applied_parameters
    config: {meta: {is_traced: true}}
  - name: int_projected_loans
    config: {meta: {is_traced: true}}
  - name: int_projection_paths
    config: {meta: {is_traced: true}}
  - name: int_monthly_states
    config: {meta: {is_traced: true}}
  - name: int_own_choices
    config: {meta: {is_traced: true}}
