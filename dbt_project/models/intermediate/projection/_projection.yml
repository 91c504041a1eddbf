models:
  - name: int_findings_projection
    description: "Findings of the part `projection`, gathered for `data_quality`. One row per case, and cases may be alike."
    config: {meta: {key: null}}
