anchors:
  - &portfolio {name: portfolio, data_type: varchar, constraints: [{type: not_null}], description: The portfolio's name in lgd.yml.}
  - &segment {name: segment, data_type: varchar, constraints: [{type: not_null}], description: "The segment. `(all)` is the portfolio's total, and `(none)` holds loans without one."}
  - &own_segment {name: segment, data_type: varchar, constraints: [{type: not_null}], description: "The segment, or `(none)`."}
  - &scenario {name: scenario, data_type: varchar, constraints: [{type: not_null}], description: "`base`, or a scenario of lgd.yml."}
  - &horizon {name: horizon_months, data_type: integer, constraints: [{type: not_null}], description: Months ahead. Figures are cumulative up to it.}
  - &stage {name: stage, data_type: integer, constraints: [{type: not_null}], description: "1 is performing, 2 has risen in risk, and 3 is in default. Under CECL it sets no horizon."}
  - &as_of_month {name: as_of_month, data_type: date, constraints: [{type: not_null}], description: The month that the book stands at.}
  - &base_ecl {name: base_ecl, data_type: double, description: "`ecl` under the base scenario alone, in the same stage."}
  - &loan_id {name: loan_id, data_type: varchar, constraints: [{type: not_null}], description: "The loan's id."}
  - &entity {name: entity, data_type: varchar, constraints: [{type: not_null}], description: "The lender or unit that holds the loans, or `(none)`."}

models:
  - name: loan_risks
    description: "Each loan's risk in each scenario, before stages, weights and judgement. All accounting is built on it. Its figures are null in a scenario that moves nothing. One row per loan on the book and scenario."
    config: {meta: {key: [portfolio, loan_id, scenario], audience: risk}}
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
      - {name: pd_lifetime_at_origination, data_type: double, description: "The same for `pd_lifetime`, over the life that is left."}
      - {name: fitted_pd_12m, data_type: double, description: "`pd_12m` without the lender's own estimates, as their challenger."}
      - {name: fitted_ecl_12m, data_type: double, description: "The same for `ecl_12m`."}
      - {name: fitted_ecl_lifetime, data_type: double, description: "The same for `ecl_lifetime`."}
      - {name: pd_source, data_type: varchar, description: "`fitted`, `in default`, or `own: ` and the level of `own_estimates` that gave it."}
      - {name: lgd_source, data_type: varchar, description: "The same for LGD."}
      - {name: ead_source, data_type: varchar, description: "The same for exposure."}

  - name: expected_credit_losses
    description: "The provision: each loan's expected credit loss, weighted over the scenarios and discounted at its contract rate. One row per loan on the book."
    config: {meta: {is_sealed: true, has_history: true, key: [portfolio, loan_id], audience: finance}}
    columns:
      - *portfolio
      - {name: loan_id, data_type: varchar, constraints: [{type: not_null}], description: "The loan's id."}
      - *own_segment
      - *stage
      - {name: stage_reason, data_type: varchar, constraints: [{type: not_null}], description: "`performing`; for stage 2 the first of `stage_reasons`, or `override`; or `in_default`."}
      - {name: balance, data_type: double, description: "What is owed."}
      - {name: pd_12m, data_type: double, description: "The chance of default within 12 months. 1 in stage 3."}
      - {name: pd_lifetime, data_type: double, description: "The same, within its lifetime."}
      - {name: lgd, data_type: double, description: "The share of exposure at default that is lost, over the horizon that `ecl` takes."}
      - {name: ecl, data_type: double, description: "The provision: `ecl_12m` in stage 1 of IFRS 9, and else `ecl_lifetime`, after any override. Null if any part is unknown."}
      - {name: ecl_12m, data_type: double, description: "The loss from defaults within 12 months."}
      - {name: ecl_lifetime, data_type: double, description: "The loss from defaults within its lifetime."}
      - *base_ecl
      - {name: pd_at_origination, data_type: double, description: "The 12-month PD that was expected for this age when the loan was made."}
      - *as_of_month
      - {name: model_ecl, data_type: double, description: "`ecl` at the model's own stage, before any override."}
      - {name: fitted_ecl, data_type: double, description: "`model_ecl` in the same stage without the lender's own estimates, as their challenger."}
      - {name: stage_reasons, data_type: varchar, description: "Every reason that holds, of `days_past_due`, `restructured`, `watchlist`, `deferred`, `rating_fall`, `pd_increase`, `recent_arrears` and `recent_cure`."}
      - {name: pd_lifetime_at_origination, data_type: double, description: "`pd_lifetime` as it was expected, for the life that is left, when the loan was made."}
      - {name: entity, data_type: varchar, description: "The lender or unit that holds the loan, or `(none)`."}
      - {name: model_stage, data_type: integer, description: "`stage` before any override."}
      - {name: override_reason, data_type: varchar, description: "The reasons of the overrides that reach the loan."}
      - {name: override_author, data_type: varchar, description: "Their authors."}

  - name: ecl_totals
    description: "Expected credit losses summed. A figure is null if any loan's is. One row per segment and stage."
    config: {meta: {is_sealed: true, has_history: true, key: [portfolio, segment, stage], audience: finance}}
    columns:
      - *portfolio
      - *segment
      - *stage
      - *as_of_month
      - {name: loans, data_type: bigint, description: "Loans in the stage."}
      - {name: balance, data_type: double, description: "What they owe."}
      - {name: ecl, data_type: double, description: "Their expected credit loss."}
      - *base_ecl
      - {name: std_error, data_type: double, description: "The standard error of `ecl`, from the sample that the fits rest on. Null for the lender's own estimates."}
      - {name: reliability, data_type: varchar, description: "`adequate`; `thin` data; `assumed`, as workouts outlast the history; `rejected` by a back-test; the lender's `own`; or `unknown`."}

  - name: ecl_movement
    description: "Why expected credit loss changed since the latest earlier month in the history. The opening figure and the steps sum to the closing one. One row per segment."
    config: {meta: {is_movement: true, has_history: true, key: [portfolio, segment], audience: finance}}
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
      - {name: changed_parameters, data_type: double, description: "The effect of changed settings. Without a calibration, also the rest: the fitted models, the base economy, and each loan's age and arrears. Zero if either month has a calibration."}
      - {name: closing_ecl, data_type: double, description: "The total now."}
      - {name: to_month, data_type: date, description: "The as-of month."}
      - {name: changed_risk, data_type: double, description: "The rest under one calibration, where no parameter moves: the base economy, and each loan's age, arrears and grade."}
      - {name: changed_calibration, data_type: double, description: "The rest in the month in which the calibration changes. That month's change in risk is in it too."}
      - {name: overrides, data_type: double, description: "The change in what overrides add to the model's figures."}

  - name: loss_projections
    description: "What today's loans will do in each scenario, undiscounted. A figure is null if any part is unknown, or if the scenario has no link. One row per segment, scenario and year ahead."
    config: {meta: {has_history: true, key: [portfolio, segment, scenario, horizon_months], audience: risk}}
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
      - {name: loss_on_defaulted, data_type: double, description: "The whole loss on loans in default today. In the base it is their `expected_loss` in defaulted_exposures."}
      - {name: weight, data_type: double, description: "The scenario's weight in expected credit loss."}
      - {name: is_extrapolated, data_type: boolean, description: "A series that the fits read gets worse than in any month that they saw."}
      - {name: surviving_balance, data_type: double, description: "What the survivors are expected to owe at the horizon."}

  - name: loss_distribution
    description: "Percentiles of the portfolio's loss, over the history's own economies, a common factor and each large obligor's default. One row per horizon and percentile."
    config: {meta: {has_history: true, key: [portfolio, horizon_months, percentile], audience: risk}}
    columns:
      - *portfolio
      - *horizon
      - {name: percentile, data_type: double, constraints: [{type: not_null}], description: "As a fraction."}
      - {name: loss, data_type: double, description: "The loss on loans that default within the horizon, and on those in default today."}
      - {name: performing_loss, data_type: double, description: "That percentile of the first part alone."}
      - {name: mean_loss, data_type: double, description: "The mean of `loss`."}
      - {name: base_loss, data_type: double, description: "The same loss in the base scenario."}
      - {name: model, data_type: varchar, description: "`history` where economies are drawn from the macro series' past, and `one_factor` where the loans follow none."}
      - {name: expected_shortfall, data_type: double, description: "The mean loss beyond the percentile."}
      - {name: loss_error, data_type: double, description: "The Monte Carlo standard error of `loss`."}
      - {name: shortfall_error, data_type: double, description: "That of `expected_shortfall`."}
      - {name: regulatory_loss, data_type: double, description: "At 12 months, the percentile of the loss on performing loans with the PD, LGD, EAD and correlation of capital_requirements."}
      - {name: regulatory_mean_loss, data_type: double, description: "The mean of that loss."}
      - {name: regulatory_expected_shortfall, data_type: double, description: "Its mean beyond the percentile."}
      - {name: regulatory_loss_error, data_type: double, description: "The Monte Carlo standard error of `regulatory_loss`."}

  - name: projection_backtests
    description: "The projection as it would have been fitted at past dates, given the economy that came, against what followed. One row per segment, origin and horizon."
    config: {meta: {role: evidence, has_history: true, key: [portfolio, segment, origin, horizon_months], audience: validators}}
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
      - {name: projected_balance, data_type: double, description: "What the term loans that had not defaulted or been sold were expected to owe at the horizon."}
      - {name: actual_balance, data_type: double, description: "What they owed."}

  - name: transition_rates
    description: "Where performing loans went from one snapshot to the next, by count. One row per segment and move."
    config: {meta: {role: evidence, has_history: true, key: [portfolio, segment, from_state, to_state], audience: analysts}}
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
    config: {meta: {has_history: true, key: [portfolio, segment, outcome, from_state, term], audience: validators}}
    columns:
      - *portfolio
      - *own_segment
      - {name: outcome, data_type: varchar, constraints: [{type: not_null}], description: "`trouble` (arrears or default next), `repayment` (given no trouble) or `lgd`."}
      - {name: from_state, data_type: varchar, constraints: [{type: not_null}], description: "The state, or for `lgd` the age in default."}
      - {name: term, data_type: varchar, constraints: [{type: not_null}], description: "A macro series is read with worse as up: a rate's distance from its mean, or an index's yearly growth. LTV is in logarithms."}
      - {name: coefficient, data_type: double, description: "The change in log odds for a unit of the term. Null for an intercept whose outcome never came."}

  - name: projected_economy
    description: "The economy that each scenario stands for, with its gaps and later years filled. One row per scenario, series and month, for five years."
    config: {meta: {has_history: true, key: [portfolio, scenario, series, month], audience: risk}}
    columns:
      - *portfolio
      - *scenario
      - {name: series, data_type: varchar, constraints: [{type: not_null}], description: "The macro series."}
      - {name: month, data_type: date, constraints: [{type: not_null}], description: "The month."}
      - {name: value, data_type: double, description: "Its value, in the unit of `macro_series`."}

  - name: projection_assumptions
    description: "The fixed numbers of the projection. Under a calibration they are those that it was approved with. One row per portfolio and assumption."
    config: {meta: {key: [portfolio, assumption], audience: validators}}
    columns:
      - *portfolio
      - {name: assumption, data_type: varchar, constraints: [{type: not_null}], description: "Its name."}
      - {name: value, data_type: varchar, description: "A number, or a list of them."}
      - {name: meaning, data_type: varchar, description: "What it sets."}

  - name: projection_tests
    description: "Whether the projection was right on this portfolio's own past, in total and by group of loans. The groups overlap, so do not sum them. One row per horizon, measure and group."
    config: {meta: {role: evidence, has_history: true, key: [portfolio, horizon_months, measure, grouped_by, group_name], audience: validators}}
    columns:
      - *portfolio
      - {name: horizon_months, data_type: integer, description: "The months that followed: 12, or 6 in a short history, from the latest origin, and 24 from the earlier ones together."}
      - {name: measure, data_type: varchar, description: "`defaults`, `loss`, the `exposure` and `lgd` of the loans that defaulted, or the `balance` of the term loans that survived."}
      - {name: grouped_by, data_type: varchar, description: "`portfolio`, `segment`, `pd`, `size` or `maturity`."}
      - {name: group_name, data_type: varchar, description: "The group."}
      - {name: first_origin, data_type: date, description: "The earliest month from which it was projected."}
      - {name: origins, data_type: bigint, description: "How many origins are pooled."}
      - {name: projected, data_type: double, description: "The count or amount that was projected, with the economy that came."}
      - {name: actual, data_type: double, description: "That which came."}
      - {name: ratio, data_type: double, description: "Projected over actual."}
      - {name: z, data_type: double, description: "The miss in standard errors, allowing for the fit's error and a shared economy. Positive if more came."}
      - {name: p_value, data_type: double, description: "The chance of such a miss in any of the portfolio's tests, were the projection right."}
      - {name: is_rejected, data_type: boolean, description: "Whether the miss is over 20%, and `p_value` under 5%."}
      - {name: loss_share, data_type: double, description: "The group's share of the projected loss."}

  - name: elbe_to_ecl
    description: "From the regulatory expected loss on each loan in default to its `ecl` in stage 3. The steps and `expected_loss` sum to `ecl`. One row per loan in default."
    config: {meta: {key: [portfolio, loan_id], audience: finance}}
    columns:
      - *portfolio
      - {name: loan_id, data_type: varchar, description: "The loan's id."}
      - *own_segment
      - {name: expected_loss, data_type: double, description: "As in defaulted_exposures, from ELBE."}
      - {name: discount_rate, data_type: double, description: "The effect of discounting at the contract rate."}
      - {name: indirect_costs, data_type: double, description: "That of leaving out indirect costs."}
      - {name: cycle, data_type: double, description: "That of today's collateral and economy, in place of the long run's."}
      - {name: scenarios, data_type: double, description: "That of weighting the scenarios."}
      - {name: own_estimates, data_type: double, description: "That of the lender's own LGD or EAD."}
      - {name: judgement, data_type: double, description: "That of overrides, beyond what `expected_loss` holds of them."}
      - {name: ecl, data_type: double, description: "As in expected_credit_losses."}

  - name: allowance_movements
    description: "How the allowance and the gross amount moved in each published month (IFRS 7, 35H and 35I). Steps are signed, so `opening` and the steps after it sum to `closing`."
    config: {meta: {accumulates_by: to_month, is_sealed: true, is_movement: true, key: [portfolio, to_month, entity, segment, stage, step, other_stage], audience: finance}}
    columns:
      - *portfolio
      - {name: from_month, data_type: date, description: "The month published before. Null in a portfolio's first, which opens at its own closing."}
      - {name: to_month, data_type: date, constraints: [{type: not_null}], description: "The month that closes."}
      - *entity
      - *own_segment
      - *stage
      - {name: step, data_type: varchar, constraints: [{type: not_null}], description: "`opening`, `transfers_out`, `transfers_in`, `new_loans`, `derecognised`, `write_offs`, `method`, `scenarios`, `judgement`, `stage_change`, `credit_risk`, `balance_changes` or `closing`."}
      - {name: step_number, data_type: integer, constraints: [{type: not_null}], description: "The steps' order."}
      - {name: other_stage, data_type: integer, description: "For a transfer, the stage at its other end."}
      - {name: loans, data_type: bigint, description: "The loans that have this step."}
      - {name: gross_amount, data_type: "decimal(18, 2)", description: "Its effect on what is owed."}
      - {name: allowance, data_type: "decimal(18, 2)", description: "Its effect on the allowance. Null if any loan's is unknown."}

  - name: journal
    description: "Balanced entries that book each published month's change in the allowance, its write-offs and its recoveries."
    config: {meta: {accumulates_by: month, is_sealed: true, is_movement: true, key: [portfolio, month, entity, segment, entry, account_role], audience: finance}}
    columns:
      - *portfolio
      - {name: month, data_type: date, constraints: [{type: not_null}], description: "The month to book them in."}
      - *entity
      - *own_segment
      - {name: entry, data_type: varchar, constraints: [{type: not_null}], description: "`impairment`, `write_off` or `recovery`."}
      - {name: account, data_type: varchar, constraints: [{type: not_null}], description: "The account, as `accounts` in lgd.yml names it."}
      - {name: account_role, data_type: varchar, constraints: [{type: not_null}], description: "`allowance`, `impairment_charge`, `loans` or `cash`."}
      - {name: debit, data_type: "decimal(18, 2)", description: "The amount debited, or zero."}
      - {name: credit, data_type: "decimal(18, 2)", description: "The amount credited, or zero."}

  - name: loan_write_offs
    description: "What was written off each loan, and recovered after that, in the month of the entry. The journal books an entry in the month that first saw it."
    config: {meta: {is_sealed: true, has_history: true, key: [portfolio, loan_id, month], audience: finance}}
    columns:
      - *portfolio
      - *loan_id
      - {name: month, data_type: date, constraints: [{type: not_null}], description: "The month of the entries."}
      - {name: written_off, data_type: "decimal(18, 2)", description: "The amount written off."}
      - {name: recovered, data_type: "decimal(18, 2)", description: "Cash received after the loan left the book, or beyond its gross amount, up to what was written off."}
      - {name: exit, data_type: varchar, description: "In the month of a liquidation or a sale in default: `written_off`, or `unreported` where the proceeds are unknown."}
      - {name: is_inferred, data_type: boolean, description: "The ledger had no entry, so the amount is the last gross amount less that month's recoveries."}
      - *own_segment
      - *entity
      - {name: first_month, data_type: date, description: "The month in which the loan was first on the book."}
      - {name: origination_date, data_type: date, description: "When it was made."}

  - name: ecl_restatements
    description: "In a month with another method or other scenarios than the one before, what each did to a loan's model ECL. Empty in other months."
    config: {meta: {has_history: true, key: [portfolio, loan_id], audience: finance}}
    columns:
      - *portfolio
      - *loan_id
      - {name: method_effect, data_type: "decimal(18, 2)", description: "The effect of another calibration or other settings, with last month's scenarios."}
      - {name: scenario_effect, data_type: "decimal(18, 2)", description: "Then, that of other scenarios or weights."}

  - name: stage_transfers
    description: "Loans whose stage differs from that at the start of the financial year, or at origination, at today's gross amount. It feeds FINREP F 12.02, and cannot be summed from months."
    config: {meta: {has_history: true, is_sealed: true, is_movement: true, key: [portfolio, entity, segment, from_stage, to_stage], audience: finance}}
    columns:
      - *portfolio
      - {name: from_month, data_type: date, constraints: [{type: not_null}], description: "The last month published before the year began, or else the first one in it."}
      - {name: to_month, data_type: date, constraints: [{type: not_null}], description: "The as-of month."}
      - *entity
      - *own_segment
      - {name: from_stage, data_type: integer, constraints: [{type: not_null}], description: "The stage then."}
      - {name: to_stage, data_type: integer, constraints: [{type: not_null}], description: "The stage now."}
      - {name: loans, data_type: bigint, description: "The loans that moved so."}
      - {name: gross_amount, data_type: "decimal(18, 2)", description: "What they owe now."}

  - name: credit_quality
    description: "The book by stage, rating, PD band, arrears and year of origination (IFRS 7, 35M), with the financial year's write-offs. Sum it over the columns that a table leaves out."
    config: {meta: {has_history: true, is_sealed: true, key: [portfolio, entity, segment, stage, rating, pd_band, arrears, vintage], audience: finance}}
    columns:
      - *portfolio
      - *as_of_month
      - *entity
      - *own_segment
      - *stage
      - {name: rating, data_type: varchar, description: "The lender's rating today."}
      - {name: pd_band, data_type: varchar, description: "The band of the 12-month PD."}
      - {name: arrears, data_type: varchar, description: "The band of days past due."}
      - {name: vintage, data_type: varchar, description: "The financial year of origination, for the last five, and then all earlier ones together."}
      - {name: loans, data_type: bigint, description: "The loans on the book."}
      - {name: gross_amount, data_type: "decimal(18, 2)", description: "What they owe."}
      - {name: allowance, data_type: "decimal(18, 2)", description: "Their expected credit loss."}
      - {name: written_off, data_type: "decimal(18, 2)", description: "What was written off in the financial year so far. It stands in stage 3, with no rating or arrears."}

  - name: ecl_by_scenario
    description: "What `ecl` would be if one scenario had all the weight, with each loan in its booked stage and overrides as given."
    config: {meta: {has_history: true, is_sealed: true, key: [portfolio, entity, segment, stage, scenario], audience: finance}}
    columns:
      - *portfolio
      - *as_of_month
      - *entity
      - *own_segment
      - *stage
      - *scenario
      - {name: weight, data_type: double, description: "The scenario's weight in the booked provision."}
      - {name: ecl, data_type: double, description: "`ecl` under it. Null in a scenario that moves nothing."}

  - name: ledger_reconciliation
    description: "From the total of the panel's last snapshot to the gross amount that is provisioned, one named difference at a time, and on to `control_totals`."
    config: {meta: {has_history: true, is_sealed: true, key: [portfolio, entity, segment, item], audience: finance}}
    columns:
      - *portfolio
      - *as_of_month
      - {name: entity, data_type: varchar, description: "The entity, if the control totals name any."}
      - {name: segment, data_type: varchar, description: "The segment, if they name any."}
      - {name: position, data_type: integer, constraints: [{type: not_null}], description: "The items' order."}
      - {name: item, data_type: varchar, constraints: [{type: not_null}], description: "`files` (their open loans), `handed_over`, `credit_balances`, `not_provisioned`, `in_default_and_not_in_files`, `write_offs_still_in_balances`, `other_balances` (a blank, or a register's own claim) or `general_ledger_difference`."}
      - {name: loans, data_type: bigint, description: "Its effect on the count of loans."}
      - {name: amount, data_type: "decimal(18, 2)", description: "Its effect on the total."}
      - {name: running_total, data_type: "decimal(18, 2)", description: "The total after it. Before `general_ledger_difference` it is the gross amount provisioned, and after it the general ledger's."}

  - name: parallel_run
    description: "Each loan beside the lender's present figures. Empty unless the panel has `reported_ecl` or `reported_stage`."
    config: {meta: {has_history: true, key: [portfolio, loan_id], audience: finance}}
    columns:
      - *portfolio
      - *loan_id
      - *own_segment
      - {name: balance, data_type: double, description: "What is owed."}
      - {name: stage, data_type: integer, description: "The stage here."}
      - {name: reported_stage, data_type: integer, description: "The lender's."}
      - {name: stage_reason, data_type: varchar, description: "Why it is in its stage here."}
      - {name: ecl, data_type: double, description: "As in expected_credit_losses."}
      - {name: reported_ecl, data_type: double, description: "The lender's."}
      - {name: difference, data_type: double, description: "`ecl` less `reported_ecl`."}

  - name: tail_contributions
    description: "Who makes up the expected shortfall of loss_distribution: each large obligor, and the rest of each segment."
    config: {meta: {key: [portfolio, horizon_months, percentile, segment, obligor], audience: risk}}
    columns:
      - *portfolio
      - *horizon
      - {name: percentile, data_type: double, constraints: [{type: not_null}], description: "0.99 or 0.999."}
      - *own_segment
      - {name: obligor, data_type: varchar, description: "The `obligor_id`, or the loan's id. Null for the segment's smaller obligors and its loans in default."}
      - {name: expected_shortfall, data_type: double, description: "Its mean loss in the draws beyond the percentile."}
      - {name: share, data_type: double, description: "Its share of the portfolio's."}

  - name: scenario_percentiles
    description: "Where each scenario's loss falls in loss_distribution."
    config: {meta: {has_history: true, key: [portfolio, horizon_months, scenario], audience: risk}}
    columns:
      - *portfolio
      - *horizon
      - *scenario
      - {name: loss, data_type: double, description: "The loss on new defaults and on today's, in the scenario."}
      - {name: percentile, data_type: double, description: "The share of simulated losses that are no larger."}
