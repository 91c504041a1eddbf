models:
  - name: int_own_curves
    config: {meta: {is_traced: true}}
