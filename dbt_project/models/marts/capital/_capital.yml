anchors:
  - &portfolio {name: portfolio, data_type: varchar, constraints: [{type: not_null}], description: The portfolio's name in lgd.yml.}
  - &segment {name: segment, data_type: varchar, constraints: [{type: not_null}], description: "The segment, or `(none)`."}
  - &rating {name: rating, data_type: varchar, constraints: [{type: not_null}], description: "The grade: the lender's rating, `(unrated)`, or `S01` and up for bands of the product's own score."}
  - &cohort_month {name: cohort_month, data_type: date, constraints: [{type: not_null}], description: "The month in which the obligors were performing. They are followed for a year."}
  - &currency {name: currency, data_type: varchar, description: "The currency of the amounts, where it is known."}
  - &entity {name: entity, data_type: varchar, constraints: [{type: not_null}], description: "The lender or unit that holds the loans, or `(none)`."}
  - &as_of_month {name: as_of_month, data_type: date, constraints: [{type: not_null}], description: The month that the book stands at.}

models:
  - name: capital_requirements
    description: "Each loan's risk-weighted assets and regulatory expected loss under the IRB approach, with its inputs after their floors and bounds."
    config: {meta: {has_history: true, is_sealed: true, key: [portfolio, loan_id], audience: risk}}
    columns:
      - *portfolio
      - {name: loan_id, data_type: varchar, constraints: [{type: not_null}], description: "The loan's id."}
      - *as_of_month
      - *entity
      - *segment
      - {name: exposure_class, data_type: varchar, description: "Its class under the CRR. Without one it has no RWA."}
      - {name: is_in_default, data_type: boolean, constraints: [{type: not_null}], description: "Whether it is in default."}
      - {name: rating, data_type: varchar, description: "The grade of a performing loan."}
      - {name: pd, data_type: double, description: "The regulatory one-year PD. 1 in default."}
      - {name: lgd, data_type: double, description: "The downturn LGD with its margins and floor. In default, LGD in-default."}
      - {name: ead, data_type: double, description: "The balance and the part of a limit that would be drawn. In default, the claim with what is written off."}
      - {name: maturity_years, data_type: double, description: "For a corporate loan, the mean time of its contractual flows, from 1 to 5."}
      - {name: correlation, data_type: double, description: "The asset correlation of its class."}
      - {name: risk_weight, data_type: double, description: "Before the SME factor, as a fraction."}
      - {name: sme_factor, data_type: double, description: "The supporting factor of CRR 501, or 1."}
      - {name: rwa, data_type: double, description: "`risk_weight` x `ead` x `sme_factor`."}
      - {name: expected_loss, data_type: double, description: "`pd` x `lgd` x `ead`. In default, the loss by ELBE."}
      - {name: provision, data_type: double, description: "Its `ecl` in expected_credit_losses."}
      - {name: backstop, data_type: double, description: "By how much its cover falls short of the least that CRR 47c asks."}
      - {name: lgd_floor, data_type: double, description: "The least LGD for its class and collateral."}
      - {name: pd_source, data_type: varchar, description: "`grade`, or `own` from `own_estimates`."}
      - {name: lgd_source, data_type: varchar, description: "`segment`, or `own`."}
      - *currency

  - name: capital_totals
    description: "Each entity's RWA over all of its portfolios, and what its provisions do to its own funds. Loans with no class are left out of all but the backstop."
    config: {meta: {has_history: true, is_sealed: true, key: [entity, currency], audience: risk}}
    columns:
      - *entity
      - *currency
      - *as_of_month
      - {name: loans, data_type: bigint, description: "Its loans."}
      - {name: ead, data_type: double, description: "Their exposure at default."}
      - {name: rwa, data_type: double, description: "Their risk-weighted assets. Null if any loan's are unknown."}
      - {name: expected_loss, data_type: double, description: "Their regulatory expected loss."}
      - {name: provisions, data_type: double, description: "Their provisions."}
      - {name: shortfall, data_type: double, description: "Expected loss that provisions do not cover (CRR 159), which is deducted from CET1."}
      - {name: excess, data_type: double, description: "Provisions beyond expected loss that count as Tier 2: up to 0.6% of `rwa`."}
      - {name: excess_before_cap, data_type: double, description: "The same without that limit."}
      - {name: backstop, data_type: double, description: "The further deduction for old non-performing loans (CRR 47c)."}
      - {name: unclassified_ead, data_type: double, description: "The exposure of the loans with no class."}

  - name: capital_scenarios
    description: "Provisions, charge and RWA on today's loans after each of three years, if one scenario came true. No loan is made or written off. It is not the EBA's stress test."
    config: {meta: {has_history: true, key: [portfolio, segment, scenario, year], audience: risk}}
    columns:
      - *portfolio
      - *segment
      - {name: scenario, data_type: varchar, constraints: [{type: not_null}], description: "`base`, or a scenario of lgd.yml."}
      - {name: year, data_type: integer, constraints: [{type: not_null}], description: "Years from now. 0 has today's booked figures."}
      - {name: provisions, data_type: double, description: "The allowance at the year's end."}
      - {name: defaulted_provisions, data_type: double, description: "The part of it on loans in default."}
      - {name: charge, data_type: double, description: "Its rise over the year."}
      - {name: rwa, data_type: double, description: "The risk-weighted assets at the year's end."}

  - name: pd_grades
    description: "Each grade's regulatory PD, and the history behind it."
    config: {meta: {role: parameter, has_history: true, is_sealed: true, key: [portfolio, segment, rating], audience: risk}}
    columns:
      - *portfolio
      - *segment
      - *rating
      - {name: grade_rank, data_type: integer, description: "1 for the best grade. Null where the order is unknown."}
      - {name: years, data_type: integer, description: "The years in which it had obligors."}
      - {name: obligor_years, data_type: double, description: "Their obligors, summed."}
      - {name: defaults, data_type: double, description: "Those that defaulted within the year."}
      - {name: long_run_default_rate, data_type: double, description: "The plain mean of the yearly default rates."}
      - {name: std_error, data_type: double, description: "The standard error of that mean."}
      - {name: margin_of_conservatism, data_type: double, description: "Margins A, B and C."}
      - {name: low_default_bound, data_type: double, description: "For a grade with under 20 defaults, the upper confidence bound of its rate."}
      - {name: pd, data_type: double, description: "The rate with its margins or bound, no lower than a better grade's or than 0.05%."}

  - name: conversion_factors
    description: "The share of an undrawn limit that is drawn in the year before a default (CRR 182)."
    config: {meta: {role: parameter, has_history: true, key: [portfolio, segment], audience: risk}}
    columns:
      - *portfolio
      - *segment
      - {name: years, data_type: integer, description: "The years with such defaults."}
      - {name: defaults, data_type: bigint, description: "Those defaults."}
      - {name: conversion_factor, data_type: double, description: "The mean of the yearly means."}
      - {name: std_error, data_type: double, description: "The standard error of that mean."}

  - name: pd_backtests
    description: "Each grade's one-year default rate by year, with Jeffreys' test of the latest. Under a calibration, only the latest."
    config: {meta: {has_history: true, key: [portfolio, segment, rating, cohort_month], audience: validators}}
    columns:
      - *portfolio
      - *segment
      - *rating
      - *cohort_month
      - {name: obligors, data_type: double, description: "The obligors in the grade, or loans if default is by loan."}
      - {name: defaults, data_type: double, description: "Those that defaulted within the year."}
      - {name: default_rate, data_type: double, description: "Their share."}
      - {name: tested_pd, data_type: double, description: "For the latest year: the approved PD, or without a calibration the mean rate of the years before."}
      - {name: jeffreys_p_value, data_type: double, description: "A small one says that `tested_pd` was too low."}
      - {name: is_rejected, data_type: boolean, description: "Whether it is under `backtest_significance`."}

  - name: pd_tests
    description: "The ECB's tests of how well the grades rank, how concentrated they are and how far obligors move, by year."
    config: {meta: {has_history: true, key: [portfolio, segment, cohort_month], audience: validators}}
    columns:
      - *portfolio
      - *segment
      - *cohort_month
      - {name: obligors, data_type: double, description: "The graded obligors."}
      - {name: defaults, data_type: double, description: "Those that defaulted within the year."}
      - {name: auc, data_type: double, description: "The chance that a defaulter had a worse grade than a survivor, with ties as half."}
      - {name: auc_variance, data_type: double, description: "Its variance, by DeLong's method."}
      - {name: initial_auc, data_type: double, description: "The mean AUC of all years up to the approval, or up to now."}
      - {name: auc_p_value, data_type: double, description: "A small one says that `auc` is below `initial_auc`."}
      - {name: coefficient_of_variation, data_type: double, description: "Of the grades' shares of obligors."}
      - {name: herfindahl_index, data_type: double, description: "0 for equal shares, and 1 for a single grade."}
      - {name: concentration_p_value, data_type: double, description: "A small one says that they are more concentrated than at approval."}
      - {name: upper_bandwidth, data_type: double, description: "How far downgrades go, as a share of the furthest that they could."}
      - {name: lower_bandwidth, data_type: double, description: "The same for upgrades."}

  - name: rating_migrations
    description: "How obligors moved between grades in each year. Those that defaulted or left are the rest of each row. A very large book without ratings is sampled."
    config: {meta: {key: [portfolio, segment, cohort_month, from_rating, to_rating], audience: analysts}}
    columns:
      - *portfolio
      - *segment
      - *cohort_month
      - {name: from_rating, data_type: varchar, constraints: [{type: not_null}], description: "The grade then."}
      - {name: to_rating, data_type: varchar, constraints: [{type: not_null}], description: "The grade a year later."}
      - {name: obligors, data_type: double, description: "Those that moved so."}
      - {name: share, data_type: double, description: "Their share of all in `from_rating`."}
      - {name: z, data_type: double, description: "The ECB's statistic that this move is no likelier than the next shorter one."}
      - {name: p_value, data_type: double, description: "A small one says that it is likelier."}
