anchors:
  - &portfolio {name: portfolio, data_type: varchar, constraints: [{type: not_null}], description: The portfolio's name in lgd.yml.}
  - &segment {name: segment, data_type: varchar, constraints: [{type: not_null}], description: "The segment. `(all)` is the portfolio's total, and `(none)` holds loans without one."}
  - &loan_id {name: loan_id, data_type: varchar, constraints: [{type: not_null}], description: "The loan's id, as text."}
  - &episode_number {name: episode_number, data_type: integer, constraints: [{type: not_null}], description: "1 for a loan's first default episode, 2 for its second, and so on."}
  - &months_in_default {name: months_in_default, data_type: integer, constraints: [{type: not_null}], description: "Whole months since the default month, which is 0."}
  - &method {name: method, data_type: varchar, constraints: [{type: not_null}], description: "`eba`, for regulatory expected loss and capital, or `mai`, the thesis's method, which keeps written-off exposure and so rises to 100%."}
  - &elbe {name: elbe, data_type: double, description: "Expected loss best estimate, as a share of what is owed at this age. Null where it cannot be known."}
  - &lgd_in_default {name: lgd_in_default, data_type: double, description: ELBE plus the add-on.}
  - &add_on {name: add_on, data_type: double, description: LGD in-default less ELBE.}
  - &elbe_long_run {name: elbe_long_run, data_type: double, description: "Method `eba`: ELBE before the adjustment for current conditions."}
  - &current_conditions_adjustment {name: current_conditions_adjustment, data_type: double, description: "Method `eba`: the part of ELBE that is due to today's economy."}
  - &downturn_add_on {name: downturn_add_on, data_type: double, description: "Method `eba`: the add-on's first part, for a downturn."}
  - &margin_of_conservatism {name: margin_of_conservatism, data_type: double, description: "Method `eba`: the add-on's second part, the sum of margins A, B and C and `margin_unresolved`."}
  - &unexpected_loss_add_on {name: unexpected_loss_add_on, data_type: double, description: "Method `eba`: the add-on's third part, from the setting `unexpected_loss`."}
  - &margin_a {name: margin_a, data_type: double, description: "The margin for deficiencies of data and method, from the settings."}
  - &margin_b {name: margin_b, data_type: double, description: "The margin for changes in lending or recovery, from the settings."}
  - &margin_c {name: margin_c, data_type: double, description: "The margin for estimation error, a multiple of the standard errors of ELBE and of the downturn together."}
  - &margin_unresolved {name: margin_unresolved, data_type: double, description: The margin that takes away the recovery assumed of workouts longer than any that has ended.}
  - &segment_elbe {name: segment_elbe, data_type: double, description: "The ELBE of the whole segment at this age, for comparison."}
  - &downturn_basis {name: downturn_basis, data_type: varchar, description: "`observed` in the downturn window, `extrapolated` from a macro series, or the EBA's fixed `fallback`. A total has its largest segment's."}
  - &downturn_sample_size {name: downturn_sample_size, data_type: bigint, description: Resolved episodes of the downturn window behind an observed downturn add-on.}
  - &mai_percentile {name: mai_percentile, data_type: integer, description: "Method `mai`: the percentile p* that the search chose."}
  - &mai_uncapped_add_on {name: mai_uncapped_add_on, data_type: double, description: "Method `mai`: the non-decreasing add-on, before LGD in-default is capped at 100%."}
  - &sample_size {name: sample_size, data_type: bigint, description: "Episodes behind the figure. For `eba`, resolved ones still in default at this age; for `mai`, all followed this long."}
  - &own_sample_size {name: own_sample_size, data_type: bigint, description: The same count for this row's own loans. It is lower where the figure is borrowed.}
  - &std_error {name: std_error, data_type: double, description: "Method `eba`: the standard error of ELBE, by episode or by default year if that is larger. Null with fewer than two episodes."}
  - &unresolved_share {name: unresolved_share, data_type: double, description: "Method `eba`: the weight of workouts longer than any that has ended, whose loss is assumed."}
  - &projected_share {name: projected_share, data_type: double, description: "Method `mai`: the share of later recoveries that comes from the portfolio's hazards."}
  - &is_borrowed {name: is_borrowed, data_type: boolean, constraints: [{type: not_null}], description: "The cell is thin. Under `eba` it keeps its own level and borrows a shape; under `mai` it holds the portfolio's figures."}
  - &reliability {name: reliability, data_type: varchar, constraints: [{type: not_null}], description: "`adequate`; `borrowed`; `thin` (under `min_sample_size`); `assumed` (not observed, or over 10% unresolved); `by_rule` (at `max_workout_months`); `unknown`."}
  - &downturn_from {name: downturn_from, data_type: date, description: The first default month of the downturn window.}
  - &downturn_to {name: downturn_to, data_type: date, description: The last default month of the downturn window.}
  - &is_downturn_inferred {name: is_downturn_inferred, data_type: boolean, description: "The window was inferred from the losses, not set in lgd.yml."}
  - &as_of_month {name: as_of_month, data_type: date, constraints: [{type: not_null}], description: The month that the figures stand at.}
  - &estimated_at {name: estimated_at, data_type: date, constraints: [{type: not_null}], description: The month whose data made the estimates. The workouts tested all closed later.}

models:
  - name: long_run_lgd
    description: "What a new default loses, on average and in a downturn. Each loss is floored at zero. One row per portfolio and segment."
    config: {meta: {is_sealed: true, role: parameter, has_history: true, key: [portfolio, segment], audience: risk}}
    columns:
      - *portfolio
      - *segment
      - {name: defaults, data_type: bigint, constraints: [{type: not_null}], description: "Episodes that are not excluded, open ones included."}
      - {name: closed_defaults, data_type: bigint, constraints: [{type: not_null}], description: "Those that have ended, or have reached `max_workout_months`."}
      - {name: open_share, data_type: double, description: The share that is still open.}
      - {name: closed_lgd, data_type: double, description: "The mean LGD of those, with no recovery expected. It runs low, as quick cures close first."}
      - {name: long_run_lgd, data_type: double, description: "The mean LGD of all episodes, with open ones completed by ELBE at their age, and write-offs by what their like went on to bring."}
      - {name: downturn_lgd, data_type: double, description: "The mean LGD of the downturn window, at least `long_run_lgd`; or that plus an extrapolated or fixed add-on. A total is its segments' mean."}
      - {name: reference_value, data_type: double, description: "The mean LGD of the two worst default years, to challenge `downturn_lgd`."}
      - {name: closed_lgd_exposure_weighted, data_type: double, description: "`closed_lgd`, weighted by EAD."}
      - {name: long_run_lgd_exposure_weighted, data_type: double, description: "`long_run_lgd`, weighted by EAD."}
      - {name: std_error, data_type: double, description: "The standard error of `long_run_lgd`, by episode or by default year if that is larger."}
      - {name: unresolved_share, data_type: double, description: "The share of workouts that last longer than any that has ended, whose loss is assumed."}
      - {name: downturn_basis, data_type: varchar, constraints: [{type: not_null}], description: "`observed` in the window, `extrapolated` from a macro series, or the EBA's fixed `fallback`. A total has its largest segment's."}
      - *downturn_from
      - *downturn_to
      - *is_downturn_inferred
      - {name: downturn_closed_defaults, data_type: bigint, description: Closed episodes that defaulted in the window.}
      - {name: reference_years, data_type: varchar, description: "The two years behind `reference_value`."}
      - {name: reliability, data_type: varchar, constraints: [{type: not_null}], description: "`adequate`; `thin` (under `min_sample_size` closed); `assumed` (over 10% unresolved); `unknown`."}
      - {name: final_lgd, data_type: double, description: "The LGD of performing loans: `downturn_lgd` plus `margin_of_conservatism`, and at least the input floor."}
      - {name: margin_of_conservatism, data_type: double, description: "Margins A, B and C, and the recoveries that are only assumed or expected."}
      - {name: expected_after_closure, data_type: double, description: "How far recoveries still expected of write-offs lower `long_run_lgd`."}
      - {name: downturn_series, data_type: varchar, description: The macro series behind an extrapolated downturn.}

  - name: in_default_curves
    description: "What a loan loses, given how long it has been in default. One row per portfolio, segment, method and month in default."
    config: {meta: {is_sealed: true, role: parameter, has_history: true, key: [portfolio, segment, method, months_in_default], audience: risk}}
    columns:
      - *portfolio
      - *segment
      - *method
      - *months_in_default
      - *elbe
      - *lgd_in_default
      - *add_on
      - *elbe_long_run
      - *current_conditions_adjustment
      - *downturn_add_on
      - *margin_of_conservatism
      - *unexpected_loss_add_on
      - *margin_a
      - *margin_b
      - *margin_c
      - *downturn_basis
      - *downturn_sample_size
      - *mai_percentile
      - *mai_uncapped_add_on
      - *sample_size
      - *own_sample_size
      - *std_error
      - *unresolved_share
      - *projected_share
      - *is_borrowed
      - *reliability
      - *margin_unresolved

  - name: in_default_curves_by_entity
    description: "The same curves for each entity. One row per portfolio, entity, method and month in default."
    config: {meta: {role: parameter, has_history: true, key: [portfolio, entity, method, months_in_default], audience: risk}}
    columns:
      - *portfolio
      - {name: entity, data_type: varchar, constraints: [{type: not_null}], description: "The entity. `(all)` is the portfolio's total, and `(none)` holds loans without one."}
      - *method
      - *months_in_default
      - *elbe
      - *lgd_in_default
      - *add_on
      - *elbe_long_run
      - *current_conditions_adjustment
      - *downturn_add_on
      - *margin_of_conservatism
      - *unexpected_loss_add_on
      - *margin_a
      - *margin_b
      - *margin_c
      - *downturn_basis
      - *downturn_sample_size
      - *mai_percentile
      - *mai_uncapped_add_on
      - *sample_size
      - *own_sample_size
      - *std_error
      - *unresolved_share
      - *projected_share
      - *is_borrowed
      - *reliability
      - *margin_unresolved

  - name: in_default_curves_by_grade
    description: "The curves of method `eba` for each grade. Empty without `grade_by`. One row per portfolio, segment, grade and month in default."
    config: {meta: {role: parameter, has_history: true, key: [portfolio, segment, grade, months_in_default], audience: risk}}
    columns:
      - *portfolio
      - {name: segment, data_type: varchar, constraints: [{type: not_null}], description: The segment.}
      - {name: grade, data_type: varchar, constraints: [{type: not_null}], description: "Each driver's band. A band holds its upper bound."}
      - *months_in_default
      - *elbe
      - *lgd_in_default
      - *add_on
      - *segment_elbe
      - {name: sample_size, data_type: bigint, constraints: [{type: not_null}], description: Resolved episodes that were in this grade at this age.}
      - *reliability

  - name: provision_backtests
    description: "Whether last year's regulatory expected losses held, on all loans then in default, closed since or not. One row per portfolio and segment."
    config: {meta: {has_history: true, key: [portfolio, segment], audience: validators}}
    columns:
      - *portfolio
      - *segment
      - {name: estimated_at, data_type: date, constraints: [{type: not_null}], description: The month whose data made the curves.}
      - {name: sample_size, data_type: bigint, constraints: [{type: not_null}], description: Loans in default then.}
      - {name: claim, data_type: double, description: "Their balance then, with what was written off."}
      - {name: expected_value, data_type: double, description: That less their expected loss.}
      - {name: realised_value, data_type: double, description: "Their flows since, plus their balance less expected loss now by the same curves, discounted to then."}
      - {name: mean_shortfall, data_type: double, description: "Expected less realised value over the claim, each loan weighing the same. Positive if the expected loss was too low."}
      - {name: std_error, data_type: double, description: "Its standard error, with that of the curves."}
      - {name: t_statistic, data_type: double, description: The shortfall over its standard error.}
      - {name: p_value, data_type: double, description: Two-sided.}
      - {name: is_rejected, data_type: boolean, description: "The p-value is under `backtest_significance`."}
      - {name: reliability, data_type: varchar, constraints: [{type: not_null}], description: "`adequate`, `thin` (under `min_sample_size`) or `unknown`."}

  - name: defaulted_exposures
    description: "The regulatory estimates for loans in default, by method `eba`. elbe_to_ecl leads from them to the accounts. One row per loan in default at the as-of month."
    config: {meta: {is_sealed: true, has_history: true, key: [portfolio, loan_id], audience: risk}}
    columns:
      - *portfolio
      - *loan_id
      - *episode_number
      - {name: entity, data_type: varchar, constraints: [{type: not_null}], description: "The lender or unit that holds the loan, or `(none)`."}
      - {name: segment, data_type: varchar, constraints: [{type: not_null}], description: The segment whose curves it takes.}
      - *as_of_month
      - {name: default_month, data_type: date, constraints: [{type: not_null}], description: The episode's first default month.}
      - {name: months_in_default, data_type: integer, constraints: [{type: not_null}], description: "Months from default to the as-of month, with those before the data that its days past due imply."}
      - {name: balance, data_type: double, description: "The last known balance, at least zero."}
      - *elbe
      - {name: lgd_in_default, data_type: double, description: "ELBE plus the add-on, and at least `input_floor`."}
      - {name: expected_loss, data_type: double, description: "The regulatory expected loss: ELBE times the claim, which is `balance` plus `written_off`, less what is written off. At least zero."}
      - {name: risk_weight, data_type: double, description: "12.5 times LGD in-default less ELBE (CRR, articles 153 and 154)."}
      - {name: rwa, data_type: double, description: The risk weight times the claim.}
      - {name: input_floor, data_type: double, description: "CRR3's floor for the loan's exposure class. Null unless `input_floors` is on."}
      - {name: mai_elbe, data_type: double, description: "ELBE of method `mai`, for comparison only."}
      - {name: mai_lgd_in_default, data_type: double, description: "LGD in-default of method `mai`, for comparison only."}
      - *reliability
      - {name: is_stale, data_type: boolean, constraints: [{type: not_null}], description: The loan is missing from the snapshot that was last due.}
      - {name: written_off, data_type: double, description: What this default has had written off so far.}
      - {name: grade, data_type: varchar, description: "The loan's grade now. Null without `grade_by`."}
      - {name: elbe_source, data_type: varchar, constraints: [{type: not_null}], description: "What gave its ELBE: the curve of its `segment` or `grade`, the `provision_model`, or an `override`."}
      - *segment_elbe
      - {name: model_elbe, data_type: double, description: Its ELBE before any override.}
      - {name: model_lgd_in_default, data_type: double, description: Its LGD in-default before any override.}
      - {name: override_reason, data_type: varchar, description: Why a judgement replaced the model's figure. Null where none did.}
      - {name: override_author, data_type: varchar, description: Who made that judgement.}
      - {name: override_expiry, data_type: date, description: The last as-of month in which it holds.}

  - name: defaulted_totals
    description: The totals of defaulted_exposures. A total is null if any part is unknown. One row per portfolio and segment with a loan in default.
    config: {meta: {is_sealed: true, has_history: true, key: [portfolio, segment], audience: risk}}
    columns:
      - *portfolio
      - *segment
      - *as_of_month
      - {name: loans, data_type: bigint, constraints: [{type: not_null}], description: Loans in default.}
      - {name: balance, data_type: double, description: Their balance.}
      - {name: expected_loss, data_type: double, description: Their expected loss.}
      - {name: rwa, data_type: double, description: Their risk-weighted assets.}
      - {name: elbe, data_type: double, description: "ELBE, weighted by the claim: `balance` plus `written_off`."}
      - {name: lgd_in_default, data_type: double, description: "LGD in-default, weighted by the claim."}
      - {name: written_off, data_type: double, description: What their defaults have had written off so far.}

  - name: expected_loss_movement
    description: Why the expected loss on defaulted loans moved. Empty until an earlier month is in the history. One row per portfolio and segment.
    config: {meta: {is_movement: true, has_history: true, key: [portfolio, segment], audience: risk}}
    columns:
      - *portfolio
      - *segment
      - {name: from_month, data_type: date, constraints: [{type: not_null}], description: The latest earlier as-of month that was published.}
      - {name: to_month, data_type: date, constraints: [{type: not_null}], description: This as-of month.}
      - {name: opening_expected_loss, data_type: double, description: "As it was published for `from_month`."}
      - {name: new_defaults, data_type: double, description: Of loans that are in default now and were not then.}
      - {name: exits, data_type: double, description: Less that of loans that have cured or closed.}
      - {name: balance_changes, data_type: double, description: "From the balances of loans that stayed, at their old ELBE."}
      - {name: ageing, data_type: double, description: "From their moving along the old curves, between grades, and in what a `provision_model` adds."}
      - {name: changed_parameters, data_type: double, description: From estimating the curves anew. Zero under a calibration.}
      - {name: closing_expected_loss, data_type: double, description: "The opening figure plus every step, as in defaulted_totals."}
      - {name: changed_calibration, data_type: double, description: "From the change in the curves, where the two months differ in their calibration or only one has any."}
      - {name: overrides, data_type: double, description: "The change in what overrides add to the model's figures. The other steps leave overrides out."}

  - name: calibration_drift
    description: "The approved figures beside today's. Empty without `calibration`. One row per portfolio, segment and measure."
    config: {meta: {has_history: true, key: [portfolio, segment, measure], audience: validators}}
    columns:
      - {name: calibration, data_type: varchar, constraints: [{type: not_null}], description: The calibration's name.}
      - *portfolio
      - *segment
      - {name: measure, data_type: varchar, constraints: [{type: not_null}], description: "`long_run_lgd`, `downturn_lgd` or `final_lgd`; the `elbe`, `lgd_in_default`, `expected_loss` or `rwa` that the curves give today's loans in default; the last year's `default_rate`; the `recovered_share` that provision_backtests expected and found; or the stability index `mix_by_segment`, `mix_by_age` or `mix_by_grade`."}
      - {name: approved, data_type: double, description: By the calibration. Zero for a stability index.}
      - {name: today, data_type: double, description: By curves that are estimated on all of today's data.}
      - {name: change, data_type: double, description: Today's less the approved.}
      - {name: tolerance, data_type: double, description: "The change that the section `drift` allows. Null for RWA, which is judged by its parts."}
      - {name: sample_size, data_type: bigint, description: "Today's closed defaults, or loans, behind the measure."}
      - {name: has_drifted, data_type: boolean, description: "The change is past the tolerance, and beyond chance. A fall in a figure with margins does not count. Null where the sample is thin."}

  - name: mai_search
    description: "How method `mai` chose its percentile. One row per portfolio, segment and percentile."
    config: {meta: {role: evidence, key: [portfolio, segment, percentile], audience: validators}}
    columns:
      - *portfolio
      - *segment
      - {name: percentile, data_type: integer, constraints: [{type: not_null}], description: "50, 52, ..., 100."}
      - {name: rmse, data_type: double, constraints: [{type: not_null}], description: "The root mean square, over months, of this percentile of the estimation set less the downturn's median."}
      - {name: rmse_negative, data_type: double, constraints: [{type: not_null}], description: "The same over the months in which it falls short, or 0 if there are none."}
      - {name: mai, data_type: double, constraints: [{type: not_null}], description: "The Mixed Adjustment Indicator: the sum of the two."}
      - {name: is_chosen, data_type: boolean, constraints: [{type: not_null}], description: The lowest indicator. The lowest percentile wins a tie.}
      - *downturn_from
      - *downturn_to
      - *is_downturn_inferred

  - name: mai_cohort_curves
    description: "The distribution that method `mai` takes its percentiles over. One row per segment, sample, cohort and month in default."
    config: {meta: {role: evidence, key: [portfolio, segment, sample, cohort, months_in_default], audience: validators}}
    columns:
      - *portfolio
      - *segment
      - {name: sample, data_type: varchar, constraints: [{type: not_null}], description: "`estimation` or `downturn`."}
      - {name: cohort, data_type: varchar, constraints: [{type: not_null}], description: "The default quarter, or `loan#episode` with `mai_cohorts: episode`."}
      - *months_in_default
      - {name: episodes, data_type: bigint, constraints: [{type: not_null}], description: Episodes in the cohort.}
      - {name: elbe, data_type: double, description: "The cohort's ELBE of method `mai`. Null once it has nothing outstanding."}
      - *projected_share

  - name: backtests
    description: "Whether last year's estimates held, by the ECB's t-tests. One row per segment, estimate and reference age."
    config: {meta: {has_history: true, key: [portfolio, segment, estimate, months_in_default], audience: validators}}
    columns:
      - *portfolio
      - *segment
      - {name: estimate, data_type: varchar, constraints: [{type: not_null}], description: "`elbe` (tested two-sided) or `lgd_in_default` (one-sided), of method `eba`."}
      - {name: months_in_default, data_type: integer, constraints: [{type: not_null}], description: "The reference age: 0, 12, 36, 60 or 84."}
      - *estimated_at
      - {name: sample_size, data_type: bigint, constraints: [{type: not_null}], description: Workouts that closed in the back-test period and were still in default at that age.}
      - {name: mean_realised, data_type: double, constraints: [{type: not_null}], description: "Their mean residual LGD at that age, each floored at zero."}
      - {name: mean_estimate, data_type: double, constraints: [{type: not_null}], description: The mean of their estimates.}
      - {name: std_difference, data_type: double, description: The standard deviation of realised less estimate.}
      - {name: t_statistic, data_type: double, description: "The root of the sample size, times the mean difference, over its standard deviation."}
      - {name: p_value, data_type: double, description: From Student's t with one degree of freedom fewer than the sample size.}
      - {name: is_rejected, data_type: boolean, description: "The p-value is below `backtest_significance`."}
      - {name: book_shape, data_type: varchar, constraints: [{type: not_null}], description: "`steady`, or `young`, `growing` or `shrinking`, in which case a true estimate may be rejected."}
      - {name: reliability, data_type: varchar, constraints: [{type: not_null}], description: "`adequate`, `unrepresentative` (not steady), `thin` or `unknown`."}

  - name: backtest_observations
    description: The pairs behind each back-test. One row per workout tested and reference age.
    config: {meta: {key: [portfolio, loan_id, episode_number, months_in_default], audience: validators}}
    columns:
      - *portfolio
      - {name: segment, data_type: varchar, constraints: [{type: not_null}], description: The segment whose curves it takes.}
      - *loan_id
      - *episode_number
      - *months_in_default
      - *estimated_at
      - {name: realised_lgd, data_type: double, constraints: [{type: not_null}], description: "The residual LGD at that age, floored at zero."}
      - *elbe
      - *lgd_in_default
