models:
  - name: int_findings_scenarios
    description: "Findings about scenario losses that could not be worked out. One row per case, and cases may be alike."
    config: {meta: {key: null}}
