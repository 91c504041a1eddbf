models:
  - name: int_findings_capital
    description: "Findings about regulatory capital. One row per case, and cases may be alike."
    config: {meta: {key: null}}
