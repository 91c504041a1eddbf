models:
  - name: int_loan_movements
    config: {meta: {is_movement: true}}
