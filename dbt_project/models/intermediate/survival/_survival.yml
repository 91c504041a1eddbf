models:
  - name: fit_lgd_models
    description: "Fits and scores the loan-level LGD models: regressions, Cox, the survival forest and the multistate model. One row per row of each output, which `output` names."
    config: {meta: {key: null}}

  - name: int_findings_survival
    description: "Findings about the loan-level LGD models. One row per case, and cases may be alike."
    config: {meta: {key: null}}

  - name: int_horizon_readings
    description: "The LGD that each horizon strategy reads off a test episode's curve, beside its realised LGD. One row per model, strategy and episode."
    config: {meta: {key: [model, strategy, episode_id]}}

  - name: int_kaplan_meier
    description: "Weighted Kaplan-Meier curves of the unrecovered share, by segment and by outcome. One row per group and month in default."
    config: {meta: {key: [portfolio, grouped_by, group_name, months_in_default]}}

  - name: int_lgd_band_scores
    description: "The ECB's generalised AUC and population stability index, on twelve bands of LGD. One row per portfolio, model and split."
    config: {meta: {key: [portfolio, model, split]}}

  - name: int_lgd_predictions
    description: "The loan-level models' predictions beside realised LGD. One row per model, split and episode."
    config: {meta: {key: [model, split, episode_id]}}

  - name: int_model_drivers
    description: "The drivers of the episodes that the loan-level models learn from and are scored on. One row per episode and driver."
    config: {meta: {key: [episode_id, driver]}}

  - name: int_model_episodes
    description: "The episodes of the loan-level models, as each of two designs sees them. One row per design and episode."
    config: {meta: {key: [design, episode_id]}}

  - name: int_model_residuals
    description: "Residual LGD at a few ages, which is all that the severity models need of the months in default. One row per episode and age."
    config: {meta: {key: [episode_id, month]}}

  - name: int_model_splits
    description: "A usable episode's side of the 70/30 split, and its fold. One row per episode."
    config: {meta: {key: [episode_id]}}

  - name: int_model_states
    description: "A loan's state at the ages that the multistate model learns from, and in its last month. One row per episode and age."
    config: {meta: {key: [episode_id, month]}}

  - name: int_survival_rows
    description: "The weighted survival table, in which each unit of exposure is a subject and its recovery is the event. One row per design, episode and month with a recovery, and a censored one for the rest."
    config: {meta: {key: [design, episode_id, month, is_event]}}
