models:
  - name: int_book_shapes
    description: "Whether the book is young, growing, steady or shrinking, which says if the workouts that close in a year are a fair sample of defaults. One row per segment."
    config: {meta: {key: [portfolio, segment]}}

  - name: int_completed_episodes
    description: "Each episode's LGD, with an open workout completed by the curve of its downturn, grade or segment (EBA/GL/2017/16, paragraph 158). One row per pool and episode."
    config: {meta: {key: [pool_id, episode_id]}}

  - name: int_current_conditions
    description: "The shift in ELBE for today's economy (EBA/GL/2017/16, paragraphs 184 and 185). One row per segment's pool and month in default."
    config: {meta: {key: [pool_id, months_in_default]}}

  - name: int_eba_curves
    description: "The ELBE and LGD in-default curves of method `eba`. One row per pool and month in default."
    config: {meta: {key: [pool_id, months_in_default]}}

  - name: int_final_lgd
    description: "The LGD for performing loans: the downturn LGD with its margin of conservatism and floor (EBA/GL/2017/16, paragraphs 46 and 161). One row per segment's pool."
    config: {meta: {key: [pool_id]}}

  - name: int_findings_backtests
    description: "Findings about the back-tests of ELBE and LGD in-default. One row per case, and cases may be alike."
    config: {meta: {key: null}}

  - name: int_long_run_lgd
    description: "Long-run, downturn and final LGD as estimated today. One row per segment, and one for the portfolio."
    config: {meta: {key: [portfolio, segment]}}

  - name: int_pool_averages
    description: "Observed and long-run average LGD, with standard errors and the reference value. One row per pool."
    config: {meta: {key: [pool_id]}}

  - name: int_provision_outcomes
    description: "What each loan that was in default when the back-test began was then expected to recover, and what it has proved worth. One row per episode, which the rows do not name."
    config: {meta: {key: null}}

  - name: int_segment_curves
    description: "Each segment's long-run ELBE curve, from all of its history. One row per segment's pool and month in default."
    config: {meta: {key: [pool_id, months_in_default]}}

  - name: int_segment_estimates
    description: "Each segment's ELBE, and its LGD in-default as ELBE plus three parts that are shown apart (EBA/GL/2017/16, paragraph 193). One row per segment's pool and month in default."
    config: {meta: {key: [pool_id, months_in_default]}}

  - name: int_segment_tails
    description: "The LGD of liquidations and the longest workout seen, which complete the end of a curve. One row per segment's pool."
    config: {meta: {key: [pool_id]}}

  - name: int_t_tests
    description: "The t statistic of realised LGD less its estimate, with a two-sided p-value. One row per segment, estimate and month in default."
    config: {meta: {key: [portfolio, segment, estimate, months_in_default]}}
