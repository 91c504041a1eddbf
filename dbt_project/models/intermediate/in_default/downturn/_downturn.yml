models:
  - name: int_downturn_bases
    description: "How a segment's downturn LGD is known: observed in a window, extrapolated from a macro series' worst period (EBA/GL/2019/03, paragraph 32), or by the fixed add-on (paragraph 36). One row per segment's pool."
    config: {meta: {key: [pool_id]}}

  - name: int_downturn_windows
    description: "The downturn window that stands for each pool, with its LGD. One row per pool."
    config: {meta: {key: [pool_id]}}

  - name: int_loss_by_month
    description: "How much more each month's defaults lost than their own segment's mean. One row per pool and month of default."
    config: {meta: {key: [pool_id, default_number]}}

  - name: int_loss_windows
    description: "The runs of default months that could be a downturn, with their excess loss and its z-score: the windows that are set, every run of `downturn_months`, and the last such run. One row per pool and window."
    config: {meta: {key: [pool_id, kind, first_month, last_month]}}

  - name: int_macro_stress
    description: "How bad the economy was by each series that has a direction, from a rate's level or an index's yearly growth. One row per series and month."
    config: {meta: {key: [series, month]}}

  - name: int_window_curves
    description: "The ELBE curve of the defaults of each observed window. One row per window and month in default."
    config: {meta: {key: [sample_id, months_in_default]}}

  - name: int_window_episodes
    description: "The LGD of a downturn's defaults, with open workouts completed by that downturn's own curve (EBA/GL/2019/03, paragraph 27). One row per window and episode."
    config: {meta: {key: [sample_id, episode_id]}}

  - name: int_window_samples
    description: "Each segment's candidate downturns (EBA/GL/2019/03, paragraphs 14 and 15), and its recent defaults. One row per pool and window."
    config: {meta: {key: [sample_id]}}
