models:
  - name: int_findings_estimates
    description: "Findings about the reliability of the LGD and ELBE estimates. One row per case, and cases may be alike."
    config: {meta: {key: null}}

  - name: int_findings_in_default
    description: "Findings of the part `in_default`, gathered for `data_quality`. One row per case, and cases may be alike."
    config: {meta: {key: null}}

  - name: int_in_default_curves
    description: "Today's ELBE and LGD in-default curves of both methods. One row per segment or entity, method and month in default."
    config: {meta: {key: [portfolio, segment, entity, method, months_in_default]}}

  - name: int_later_recoveries
    description: "What a written-off workout is still expected to recover, from what its segment's have recovered in each month after closure. One row per pool and such episode."
    config: {meta: {key: [pool_id, episode_id]}}

  - name: int_pool_episodes
    description: "The usable default episodes of each pool, as they stood at its cut-off month. One row per pool and episode."
    config: {meta: {key: [pool_id, episode_id]}}

  - name: int_pools
    description: "The sets of defaults that are reported apart: each portfolio, and each of its segments and entities. One row per set and vintage, where `prior` sees the data as they stood when the back-test began."
    config: {meta: {key: [pool_id]}}

  - name: int_segment_floors
    description: "The LGD input floor of a segment, which is the mean of its past defaults' floors. One row per segment, and one for the portfolio if a single floor holds throughout."
    config: {meta: {key: [portfolio, segment]}}
