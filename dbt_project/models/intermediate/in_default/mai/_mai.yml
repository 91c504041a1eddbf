models:
  - name: int_findings_mai
    description: "Findings about the method `mai`. One row per case, and cases may be alike."
    config: {meta: {key: null}}

  - name: int_mai_cohorts
    description: "ELBE curves of the estimation set E as a whole, and of each cohort in E and in the downturn window I. One row per pool, sample, cohort and month in default."
    config: {meta: {key: [pool_id, sample, cohort, months_in_default]}}

  - name: int_mai_curves
    description: "The curves of method `mai`. ELBE is that of the estimation set, and LGD in-default adds the chosen percentile less the median. One row per pool and month in default."
    config: {meta: {key: [pool_id, months_in_default]}}

  - name: int_mai_percentiles
    description: "Percentiles 50, 52, ..., 100 of the cohorts' ELBE in the estimation set, beside its median and the downturn's. One row per pool, month in default and percentile."
    config: {meta: {key: [pool_id, months_in_default, percentile]}}

  - name: int_mai_search
    description: "The Mixed Adjustment Indicator: how closely each percentile follows the downturn's median, with a shortfall counted twice. One row per pool and percentile."
    config: {meta: {key: [pool_id, percentile]}}

  - name: int_pooled_hazards
    description: "Recovery hazards over all of a portfolio's defaults, which complete cohorts that are too young. One row per portfolio and month in default."
    config: {meta: {key: [portfolio, months_in_default]}}
