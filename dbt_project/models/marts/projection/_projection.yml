anchors:
  - &portfolio {name: portfolio, data_type: varchar, constraints: [{type: not_null}], description: The portfolio's name in lgd.yml.}
  - &segment {name: segment, data_type: varchar, constraints: [{type: not_null}], description: "The segment. `(all)` is the portfolio's total, and `(none)` holds loans without one."}
  - &own_segment {name: segment, data_type: varchar, constraints: [{type: not_null}], description: "The segment, or `(none)`."}
  - &scenario {name: scenario, data_type: varchar, constraints: [{type: not_null}], description: "`base`, or a scenario of lgd.yml."}
  - &horizon {name: horizon_months, data_type: integer, constraints: [{type: not_null}], description: Months ahead. Figures are cumulative up to it.}
  - &stage {name: stage, data_type: integer, constraints: [{type: not_null}], description: "1 is performing, 2 has risen in risk, and 3 is in default. Under CECL it sets no horizon."}
  - &as_of_month {name: as_of_month, data_type: date, constraints: [{type: not_null}], description: The month that the book stands at.}
  - &base_ecl {name: base_ecl, data_type: double, description: "`ecl` under the base scenario alone, in the same stage."}

models:
  - name: loan_risks
    description: "Each loan's risk in each scenario, before stages, weights and judgement. All accounting is built on it. Its figures are null in a scenario that moves nothing. One row per loan on the book and scenario."
    columns:
      - *portfolio
      - {name: loan_id, data_type: varchar, constraints: [{type: not_null}], description: "The loan's id."}
      - *scenario
      - *own_segment
      - {name: is_in_default, data_type: boolean, constraints: [{type: not_null}], description: "Whether the loan is in default at the as-of month."}
      - {name: pd_12m, data_type: double, description: "The chance of default within 12 months."}
      - {name: pd_lifetime, data_type: double, description: "The chance of default within the loan's life."}
      - {name: ead, data_type: double, description: "The mean exposure at a default within 12 months. In default, what is owed."}
      - {name: lgd, data_type: double, description: "The share of that exposure that is lost, with recoveries discounted at the contract rate."}
      - {name: ecl_12m, data_type: double, description: "The expected loss from defaults within 12 months, discounted to today."}
      - {name: ecl_lifetime, data_type: double, description: "The same, from defaults within the loan's life."}
      - {name: defaulting_exposure_12m, data_type: double, description: "`ecl_12m` at an LGD of 100%."}
      - {name: defaulting_exposure_lifetime, data_type: double, description: "`ecl_lifetime` at an LGD of 100%."}
      - {name: pd_12m_at_origination, data_type: double, description: "`pd_12m` as it was expected for this age when the loan was made."}
      - {name: fitted_pd_12m, data_type: double, description: "`pd_12m` without the lender's own estimates, as their challenger."}
      - {name: fitted_ecl_12m, data_type: double, description: "The same for `ecl_12m`."}
      - {name: fitted_ecl_lifetime, data_type: double, description: "The same for `ecl_lifetime`."}
      - {name: pd_source, data_type: varchar, description: "`fitted`, `in default`, or `own: ` and the level of `own_estimates` that gave it."}
      - {name: lgd_source, data_type: varchar, description: "The same for LGD."}
      - {name: ead_source, data_type: varchar, description: "The same for exposure."}

  - name: expected_credit_losses
    description: "Each loan's expected credit loss, weighted over the scenarios and discounted at its contract rate. One row per loan on the book."
    config: {meta: {has_history: true}}
    columns:
      - *portfolio
      - {name: loan_id, data_type: varchar, constraints: [{type: not_null}], description: "The loan's id."}
      - *own_segment
      - *stage
      - {name: stage_reason, data_type: varchar, constraints: [{type: not_null}], description: "`performing`; for stage 2 the first of `days_past_due`, `restructured` and `pd_increase`; or `in_default`."}
      - {name: balance, data_type: double, description: "What is owed."}
      - {name: pd_12m, data_type: double, description: "The chance of default within 12 months. 1 in stage 3."}
      - {name: pd_lifetime, data_type: double, description: "The same, up to maturity."}
      - {name: lgd, data_type: double, description: "The share of exposure at default that is lost, over the horizon that `ecl` takes."}
      - {name: ecl, data_type: double, description: "The provision: `ecl_12m` in stage 1 of IFRS 9, and else `ecl_lifetime`. Null if any part is unknown."}
      - {name: ecl_12m, data_type: double, description: "The loss from defaults within 12 months."}
      - {name: ecl_lifetime, data_type: double, description: "The loss from defaults within its lifetime."}
      - *base_ecl
      - {name: pd_at_origination, data_type: double, description: "The 12-month PD that was expected for this age when the loan was made."}
      - *as_of_month
      - {name: model_ecl, data_type: double, description: "`ecl` before any override of the loan's ELBE."}
      - {name: fitted_ecl, data_type: double, description: "`model_ecl` in the same stage without the lender's own estimates, as their challenger."}

  - name: ecl_totals
    description: "Expected credit losses summed. A figure is null if any loan's is. One row per segment and stage."
    config: {meta: {has_history: true}}
    columns:
      - *portfolio
      - *segment
      - *stage
      - *as_of_month
      - {name: loans, data_type: bigint, description: "Loans in the stage."}
      - {name: balance, data_type: double, description: "What they owe."}
      - {name: ecl, data_type: double, description: "Their expected credit loss."}
      - *base_ecl

  - name: ecl_movement
    description: "Why expected credit loss changed since the latest earlier month in the history. The opening figure and the steps sum to the closing one. One row per segment."
    config: {meta: {has_history: true}}
    columns:
      - *portfolio
      - *segment
      - {name: from_month, data_type: date, description: "The earlier month."}
      - {name: opening_ecl, data_type: double, description: "The total then."}
      - {name: new_loans, data_type: double, description: "Loans that were not on the book then."}
      - {name: exits, data_type: double, description: "Loans that have left it."}
      - {name: stage_moves, data_type: double, description: "For loans that changed stage, all of their change but that of the balance."}
      - {name: balance_changes, data_type: double, description: "The change in balances, at the earlier month's cover."}
      - {name: changed_scenarios, data_type: double, description: "The change in what the weighted scenarios add to the base."}
      - {name: changed_parameters, data_type: double, description: "The rest: the fitted models, the base economy, and each loan's age and arrears. Zero if either month has a calibration."}
      - {name: closing_ecl, data_type: double, description: "The total now."}
      - {name: to_month, data_type: date, description: "The as-of month."}
      - {name: changed_risk, data_type: double, description: "The rest under one calibration, where no parameter moves: the base economy, and each loan's age, arrears and grade."}
      - {name: changed_calibration, data_type: double, description: "The rest in the month in which the calibration changes. That month's change in risk is in it too."}
      - {name: overrides, data_type: double, description: "The change in what overrides add to the model's figures."}

  - name: loss_projections
    description: "What today's loans will do in each scenario, undiscounted. A figure is null if any part is unknown, or if the scenario has no link. One row per segment, scenario and year ahead."
    config: {meta: {has_history: true}}
    columns:
      - *portfolio
      - *segment
      - *scenario
      - *horizon
      - {name: defaults, data_type: double, description: "The expected number of today's performing loans that default."}
      - {name: defaulted_balance, data_type: double, description: "Their exposure at default."}
      - {name: loss, data_type: double, description: "Their loss, valued at default on the portfolio's `discount`."}
      - {name: repayments, data_type: double, description: "The number that repay, early or at maturity."}
      - {name: survivors, data_type: double, description: "The number that are still performing."}
      - {name: loss_on_defaulted, data_type: double, description: "The whole loss on loans in default today. In the base it is their provision."}
      - {name: weight, data_type: double, description: "The scenario's weight in expected credit loss."}
      - {name: is_extrapolated, data_type: boolean, description: "A series that the fits read gets worse than in any month that they saw."}

  - name: loss_distribution
    description: "Percentiles of the portfolio's loss over the stress test's simulated economies. One row per horizon and percentile."
    config: {meta: {has_history: true}}
    columns:
      - *portfolio
      - *horizon
      - {name: percentile, data_type: double, constraints: [{type: not_null}], description: "As a fraction."}
      - {name: loss, data_type: double, description: "The loss on loans that default within the horizon, and on those in default today."}
      - {name: performing_loss, data_type: double, description: "That percentile of the first part alone."}
      - {name: mean_loss, data_type: double, description: "The mean of `loss` over the paths."}
      - {name: base_loss, data_type: double, description: "The same loss in the base scenario."}
      - {name: model, data_type: varchar, description: "The VAR that drew the paths."}

  - name: projection_backtests
    description: "The projection as it would have been fitted at past dates, given the economy that came, against what followed. One row per segment, origin and horizon."
    config: {meta: {role: evidence, has_history: true}}
    columns:
      - *portfolio
      - *segment
      - {name: origin, data_type: date, constraints: [{type: not_null}], description: "The past month."}
      - *horizon
      - {name: loans, data_type: bigint, description: "The loans that were performing then, or a sample of about 50,000 of them."}
      - {name: projected_defaults, data_type: double, description: "The defaults that it expected."}
      - {name: actual_defaults, data_type: bigint, description: "Those that came."}
      - {name: default_ratio, data_type: double, description: "Projected over actual."}
      - {name: projected_loss, data_type: double, description: "The loss that it expected on them."}
      - {name: actual_loss, data_type: double, description: "The loss that came, with open workouts completed."}
      - {name: loss_ratio, data_type: double, description: "Projected over actual."}
      - {name: open_share, data_type: double, description: "The share of the defaults whose loss is not yet final. Null if there is none."}

  - name: transition_rates
    description: "Where performing loans went from one snapshot to the next, by count. One row per segment and move."
    config: {meta: {role: evidence, has_history: true}}
    columns:
      - *portfolio
      - *segment
      - {name: from_state, data_type: varchar, constraints: [{type: not_null}], description: "`current`, or a band of days past due."}
      - {name: to_state, data_type: varchar, constraints: [{type: not_null}], description: "The same, or `default`, `repaid` (it left early, for any reason) or `matured`."}
      - {name: period_months, data_type: integer, description: "The months between snapshots."}
      - {name: loan_periods, data_type: bigint, description: "How often the move was made."}
      - {name: rate, data_type: double, description: "Its share of all moves from that state."}
      - {name: recent_rate, data_type: double, description: "The same in the last 12 months."}

  - name: projection_coefficients
    description: "The projection's logits. One row per segment, outcome, state and term that was kept."
    config: {meta: {has_history: true}}
    columns:
      - *portfolio
      - *own_segment
      - {name: outcome, data_type: varchar, constraints: [{type: not_null}], description: "`trouble` (arrears or default next), `repayment` (given no trouble) or `lgd`."}
      - {name: from_state, data_type: varchar, constraints: [{type: not_null}], description: "The state, or for `lgd` the age in default."}
      - {name: term, data_type: varchar, constraints: [{type: not_null}], description: "A macro series is read with worse as up: a rate's distance from its mean, or an index's yearly growth. LTV is in logarithms."}
      - {name: coefficient, data_type: double, description: "The change in log odds for a unit of the term. Null for an intercept whose outcome never came."}

  - name: projected_economy
    description: "The economy that each scenario stands for, with its gaps and later years filled. One row per scenario, series and month, for five years."
    config: {meta: {has_history: true}}
    columns:
      - *portfolio
      - *scenario
      - {name: series, data_type: varchar, constraints: [{type: not_null}], description: "The macro series."}
      - {name: month, data_type: date, constraints: [{type: not_null}], description: "The month."}
      - {name: value, data_type: double, description: "Its value, in the unit of `macro_series`."}

  - name: projection_assumptions
    description: "The fixed numbers of the projection. Under a calibration they are those that it was approved with. One row per portfolio and assumption."
    columns:
      - *portfolio
      - {name: assumption, data_type: varchar, constraints: [{type: not_null}], description: "Its name."}
      - {name: value, data_type: varchar, description: "A number, or a list of them."}
      - {name: meaning, data_type: varchar, description: "What it sets."}
