anchors:
  - &portfolio {name: portfolio, data_type: varchar, constraints: [{type: not_null}], description: The portfolio's name in lgd.yml.}
  - &segment {name: segment, data_type: varchar, constraints: [{type: not_null}], description: "The segment. `(all)` is the portfolio's total, and `(none)` holds loans without one."}
  - &loan_id {name: loan_id, data_type: varchar, constraints: [{type: not_null}], description: "The loan's id, as text."}
  - &episode_number {name: episode_number, data_type: integer, constraints: [{type: not_null}], description: "1 for a loan's first default episode, 2 for its second, and so on."}
  - &months_in_default {name: months_in_default, data_type: integer, constraints: [{type: not_null}], description: "Whole months since the default month, which is 0."}
  - &mae {name: mae, data_type: double, description: Mean absolute error.}
  - &rmse {name: rmse, data_type: double, description: Root mean squared error.}
  - &loss_shortfall {name: loss_shortfall, data_type: double, description: "1 less predicted over realised loss. Above zero, the model is too low."}
  - &model {name: model, data_type: varchar, constraints: [{type: not_null}], description: "`mean`, `ols`, `logit`, `cox`, `forest` or `multistate`."}
  - &driver {name: driver, data_type: varchar, constraints: [{type: not_null}], description: "A column of `loans`, or `segment`, `entity`, `episode_number`, or a name that ends in `_at_default`."}
  - &sample_size {name: sample_size, data_type: bigint, constraints: [{type: not_null}], description: Closed episodes scored.}
  - &curve_model {name: model, data_type: varchar, constraints: [{type: not_null}], description: "`cox` or `forest`."}
  - &strategy {name: strategy, data_type: varchar, constraints: [{type: not_null}], description: "`global`, `percentile`, `decile`, `regression` or `hybrid`."}
  - &unrecovered_share {name: unrecovered_share, data_type: double, constraints: [{type: not_null}], description: "Discounted and net of costs under `eba` rules, nominal under `study`."}

models:
  - name: lgd_model_scores
    description: "Which loan-level model predicts best. One row per portfolio, model and split."
    config: {meta: {role: parameter, has_history: true, key: [portfolio, model, split], audience: validators}}
    columns:
      - *portfolio
      - *model
      - {name: split, data_type: varchar, constraints: [{type: not_null}], description: "`train` or `test` (70/30 by loan), or `out_of_time` (refitted on the first 70% of defaults, scored on the rest)."}
      - *sample_size
      - *mae
      - *rmse
      - *loss_shortfall
      - {name: c_index, data_type: double, description: "Of the pairs of episodes whose losses differ, the share that the model orders rightly."}
      - {name: gauc, data_type: double, description: The ECB's generalised AUC on twelve bands.}
      - {name: stability_index, data_type: double, description: "The population stability index of the predicted bands, against the training episodes'."}
      - {name: t_statistic, data_type: double, description: The t statistic of realised less predicted LGD.}
      - {name: p_value, data_type: double, description: Its two-sided p-value.}
      - {name: mature_sample_size, data_type: bigint, constraints: [{type: not_null}], description: Episodes scored from default years that are at least 98% closed.}
      - {name: mature_loss_shortfall, data_type: double, description: "The loss shortfall on those. Judge calibration by this: younger years' closed episodes are mostly cures."}
      - {name: calibrated_mae, data_type: double, description: MAE after calibration.}
      - {name: calibrated_rmse, data_type: double, description: RMSE after calibration.}
      - {name: calibrated_loss_shortfall, data_type: double, description: Loss shortfall after calibration.}
      - {name: beats_mean, data_type: boolean, description: "Its RMSE on this split is at least 1% below that of `mean`."}

  - name: lgd_predictions
    description: "What each model expected each default to lose, from what was known at default. One row per episode and model."
    config: {meta: {role: evidence, key: [portfolio, loan_id, episode_number, model], audience: validators}}
    columns:
      - *portfolio
      - *loan_id
      - *episode_number
      - {name: segment, data_type: varchar, constraints: [{type: not_null}], description: The loan's segment.}
      - *model
      - {name: split, data_type: varchar, constraints: [{type: not_null}], description: "`train`, `test`, `unscored` (open, of a test loan) or `unsampled` (open, past `max_model_episodes`)."}
      - {name: predicted_lgd, data_type: double, constraints: [{type: not_null}], description: The model's LGD.}
      - {name: calibrated_lgd, data_type: double, description: "The same, shifted by its quintile's mean out-of-fold error. Null with too few mature episodes."}
      - {name: out_of_time_lgd, data_type: double, description: "For a late default, the LGD from the models refitted on earlier defaults."}
      - {name: realised_lgd, data_type: double, description: Null while the episode is open.}
      - {name: is_mature, data_type: boolean, constraints: [{type: not_null}], description: Its default year is at least 98% closed.}

  - name: lgd_residual_predictions
    description: What lies ahead for each loan now in default. One row per open episode that is not excluded.
    config: {meta: {key: [portfolio, loan_id, episode_number], audience: risk}}
    columns:
      - *portfolio
      - *loan_id
      - *episode_number
      - {name: segment, data_type: varchar, constraints: [{type: not_null}], description: The loan's segment.}
      - {name: months_in_default, data_type: integer, constraints: [{type: not_null}], description: Its age at its last row.}
      - {name: residual_lgd, data_type: double, description: "The share of its balance that it is expected to lose: `multistate` under `eba` rules, the formula under `study`. Null under a calibration with `rules: study`."}
      - {name: cure_probability, data_type: double, constraints: [{type: not_null}], description: The chance that it ends in a cure.}
      - {name: months_to_resolution, data_type: double, constraints: [{type: not_null}], description: "Expected months until it ends, or reaches `max_workout_months`."}
      - {name: multistate_residual_lgd, data_type: double, constraints: [{type: not_null}], description: The multistate model's figure.}
      - {name: formula_residual_lgd, data_type: double, description: "The study's S(m + t*) / S(m), on the forest's curve. Null under a calibration, which keeps no forest."}

  - name: lgd_residual_scores
    description: "How well residual LGD is predicted on test episodes. One row per portfolio, model and age."
    config: {meta: {role: evidence, key: [portfolio, model, months_in_default], audience: validators}}
    columns:
      - *portfolio
      - {name: model, data_type: varchar, constraints: [{type: not_null}], description: "`multistate`, or the study's formula on the curves of `cox` or `forest`."}
      - *months_in_default
      - *sample_size
      - *mae
      - *rmse
      - *loss_shortfall

  - name: episode_drivers
    description: The candidate risk drivers of defaulted loans. One row per episode and driver.
    config: {meta: {key: [portfolio, loan_id, episode_number, driver], audience: validators}}
    columns:
      - *portfolio
      - *loan_id
      - *episode_number
      - {name: driver, data_type: varchar, constraints: [{type: not_null}], description: "The column's name in `loans`, in lower case with underscores."}
      - {name: value, data_type: varchar, description: "Its value, as text."}
      - {name: numeric_value, data_type: double, description: "Its value as a number, where all of the driver's values are numbers."}

  - name: lgd_drivers
    description: "Which drivers matter, on closed training episodes. One row per portfolio and candidate driver."
    config: {meta: {role: evidence, key: [portfolio, driver], audience: validators}}
    columns:
      - *portfolio
      - *driver
      - {name: kind, data_type: varchar, constraints: [{type: not_null}], description: "`number` or `category`."}
      - {name: dropped_at, data_type: varchar, description: "Null if selected. Else `missing`, `constant`, `univariate`, `correlation`, `vif`, `aic`, `bonferroni` or `binning`. Trees use all but the first two."}
      - {name: missing_share, data_type: double, constraints: [{type: not_null}], description: The share of episodes without a value.}
      - {name: spearman, data_type: double, description: A number's rank correlation with LGD.}
      - {name: p_value, data_type: double, description: Of Spearman's test or Kruskal-Wallis's.}
      - {name: vif, data_type: double, description: "A number's variance inflation factor, given the stronger ones kept."}
      - {name: information_value, data_type: double, description: Of a selected number's bins.}
      - {name: importance, data_type: double, description: How much the forest's squared error on test episodes grows when the driver is shuffled.}

  - name: lgd_driver_bins
    description: "The monotone bins of each selected number. One row per portfolio, driver and bin."
    config: {meta: {role: evidence, key: [portfolio, driver, bin], audience: validators}}
    columns:
      - *portfolio
      - *driver
      - {name: bin, data_type: integer, constraints: [{type: not_null}], description: "The bin's place, from the lowest values up. Missing values come last."}
      - {name: above, data_type: double, description: "Its lower bound, excluded."}
      - {name: up_to, data_type: double, description: "Its upper bound, included."}
      - {name: is_missing, data_type: boolean, constraints: [{type: not_null}], description: It holds the episodes without a value.}
      - {name: episodes, data_type: bigint, constraints: [{type: not_null}], description: Closed training episodes in it.}
      - {name: mean_lgd, data_type: double, constraints: [{type: not_null}], description: "Their mean LGD, each held between 0 and 1."}
      - {name: half_width, data_type: double, constraints: [{type: not_null}], description: Half the width of that mean's 95% interval.}
      - {name: weight_of_evidence, data_type: double, constraints: [{type: not_null}], description: The logarithm of its share of losses over its share of recoveries.}
      - {name: information_value, data_type: double, constraints: [{type: not_null}], description: Its part of the driver's information value.}

  - name: lgd_coefficients
    description: "The linear models' terms. One row per portfolio, model and term."
    config: {meta: {role: evidence, key: [portfolio, model, term], audience: validators}}
    columns:
      - *portfolio
      - {name: model, data_type: varchar, constraints: [{type: not_null}], description: "`ols` (effect on LGD), `logit` (on the log odds of a low loss) or `cox` (on the log hazard of recovery)."}
      - {name: term, data_type: varchar, constraints: [{type: not_null}], description: "`constant`, `NAME (woe)`, `NAME = CATEGORY`, or two of those joined by ` x `."}
      - {name: coefficient, data_type: double, constraints: [{type: not_null}], description: The estimate.}
      - {name: std_error, data_type: double, description: "Clustered by loan. Null for `logit`."}
      - {name: p_value, data_type: double, description: Two-sided.}
      - {name: proportionality_p_value, data_type: double, description: "For `cox`, the test that the effect is the same at all ages."}

  - name: lgd_horizons
    description: "The study's five ways of reading one LGD off a curve, on test episodes. One row per portfolio, model and strategy."
    config: {meta: {role: evidence, key: [portfolio, model, strategy], audience: validators}}
    columns:
      - *portfolio
      - *curve_model
      - *strategy
      - {name: parameter, data_type: double, description: "The month t* (`global`), the fall (`percentile`) or the predicted LGD up to which deciles are used (`hybrid`)."}
      - *mae
      - *rmse
      - *loss_shortfall

  - name: lgd_horizons_by_band
    description: "Where each horizon strategy errs, on test episodes. One row per portfolio, model, strategy and band of realised LGD that has any."
    config: {meta: {role: evidence, key: [portfolio, model, strategy, band], audience: validators}}
    columns:
      - *portfolio
      - *curve_model
      - *strategy
      - {name: band, data_type: integer, constraints: [{type: not_null}], description: "0 to 11: under 5%, 5 to 10%, tens to 100%, and the rest."}
      - {name: lgd_from, data_type: double, description: "Its lower bound, included. The first has none."}
      - {name: lgd_below, data_type: double, description: "Its upper bound, excluded. The last has none."}
      - *sample_size
      - {name: realised_lgd, data_type: double, constraints: [{type: not_null}], description: Their mean realised LGD.}
      - {name: predicted_lgd, data_type: double, constraints: [{type: not_null}], description: The mean that the strategy read for them.}
      - *mae
      - *rmse

  - name: lgd_tuning
    description: "Five-fold cross-validation on training loans. One row per portfolio, model and candidate."
    config: {meta: {role: evidence, key: [portfolio, model, candidate], audience: validators}}
    columns:
      - *portfolio
      - *curve_model
      - {name: candidate, data_type: varchar, constraints: [{type: not_null}], description: "Its settings. With `tuning: quick` there is one."}
      - {name: c_index, data_type: double, description: Out of fold.}
      - *rmse
      - {name: is_chosen, data_type: boolean, constraints: [{type: not_null}], description: "It has the best C-index, and is the one used."}

  - name: survival_curves
    description: "The share of exposure not yet recovered. One row per portfolio, segment, model and month in default."
    config: {meta: {role: evidence, key: [portfolio, segment, model, months_in_default], audience: validators}}
    columns:
      - *portfolio
      - *segment
      - {name: model, data_type: varchar, constraints: [{type: not_null}], description: "`kaplan_meier`, or the mean curve of `cox` or `forest`."}
      - *months_in_default
      - *unrecovered_share

  - name: survival_curves_by_outcome
    description: "Kaplan-Meier's share of exposure not yet recovered, by how the episode ended. One row per portfolio, outcome and month in default, while any of it is observed."
    config: {meta: {role: evidence, key: [portfolio, outcome, months_in_default], audience: validators}}
    columns:
      - *portfolio
      - {name: outcome, data_type: varchar, constraints: [{type: not_null}], description: "`cured`, `repaid`, `liquidated` (with sales) or `open`."}
      - *months_in_default
      - {name: at_risk, data_type: double, constraints: [{type: not_null}], description: "What is unrecovered and observed as the month starts, counting each episode's EAD as 1."}
      - *unrecovered_share

  - name: episode_survival_curves
    description: "One default's expected share not yet recovered, from what was known at default. One row per episode, model and month in default, for the `max_curve_episodes` largest open episodes and as many test episodes."
    config: {meta: {role: evidence, key: [portfolio, loan_id, episode_number, model, months_in_default], audience: risk}}
    columns:
      - *portfolio
      - *loan_id
      - *episode_number
      - *curve_model
      - *months_in_default
      - {name: split, data_type: varchar, constraints: [{type: not_null}], description: "`test` for a closed episode. An open one is `train`, `unscored` or `unsampled`."}
      - *unrecovered_share
      - {name: trees_lower_quartile, data_type: double, description: "For `forest`, a quarter of its trees give less. That is their spread, not a confidence interval."}
      - {name: trees_upper_quartile, data_type: double, description: "For `forest`, a quarter of its trees give more."}
      - {name: predicted_lgd, data_type: double, constraints: [{type: not_null}], description: "The LGD read off this curve: at its end under `eba` rules, by `horizon_strategy` under `study`."}
      - {name: realised_lgd, data_type: double, description: Null while the episode is open.}

  - name: survival_curve_bands
    description: "The spread of all test episodes' own curves, to set one loan's against. One row per portfolio, model and month in default."
    config: {meta: {role: evidence, key: [portfolio, model, months_in_default], audience: risk}}
    columns:
      - *portfolio
      - *curve_model
      - *months_in_default
      - *sample_size
      - {name: mean_share, data_type: double, constraints: [{type: not_null}], description: The mean of their shares not yet recovered.}
      - {name: lower_quartile, data_type: double, constraints: [{type: not_null}], description: A quarter of them lie below.}
      - {name: upper_quartile, data_type: double, constraints: [{type: not_null}], description: A quarter of them lie above.}

  - name: survival_tests
    description: "Whether groups recover alike, by a log-rank test clustered by loan. One row per portfolio and grouping."
    config: {meta: {role: evidence, key: [portfolio, grouped_by], audience: validators}}
    columns:
      - *portfolio
      - {name: grouped_by, data_type: varchar, constraints: [{type: not_null}], description: "`segment`, `entity` or `outcome`."}
      - {name: statistic, data_type: double, constraints: [{type: not_null}], description: Chi-square.}
      - {name: degrees_of_freedom, data_type: integer, constraints: [{type: not_null}], description: "The groups, less one."}
      - {name: p_value, data_type: double, constraints: [{type: not_null}], description: Small where the groups differ.}
