anchors:
  - &portfolio {name: portfolio, data_type: varchar, constraints: [{type: not_null}], description: The portfolio's name in lgd.yml.}
  - &segment {name: segment, data_type: varchar, constraints: [{type: not_null}], description: "The segment. `(all)` is the portfolio's total, and `(none)` holds loans without one."}
  - &month {name: month, data_type: date, constraints: [{type: not_null}], description: The first day of the month.}
  - &default_rate {name: default_rate, data_type: double, description: "Of loans with no days past due a window ago and still on the book, the share of balance now in a default month."}
  - &npl_ratio {name: npl_ratio, data_type: double, description: The share of all balance that is in a default month.}
  - &default_rate_by_count {name: default_rate_by_count, data_type: double, description: "`default_rate`, counting loans or obligors."}
  - &ever_default_rate {name: ever_default_rate, data_type: double, description: "Of loans with no days past due a window ago, the share of their balance then that has defaulted at any time since."}
  - &ever_default_rate_by_count {name: ever_default_rate_by_count, data_type: double, description: "`ever_default_rate`, counting loans or obligors."}
  - &performing_default_rate {name: performing_default_rate, data_type: double, description: "Of all loans outside an episode 12 months ago, late ones included, the share of their balance then that has started one."}
  - &one_year_default_rate {name: one_year_default_rate, data_type: double, description: "Of all loans or obligors not in default a year ago, late ones included, the share by count that has defaulted since."}
  - &cohort_loans {name: cohort_loans, data_type: bigint, constraints: [{type: not_null}], description: "The loans or obligors in `default_rate`'s denominator."}
  - &loans {name: loans, data_type: bigint, constraints: [{type: not_null}], description: Loans on the book.}
  - &balance {name: balance, data_type: double, description: Their balance. Null if one of them has had none yet.}
  - &series {name: series, data_type: varchar, constraints: [{type: not_null}], description: "`PORTFOLIO/SEGMENT` for a default rate, or the name of a macro series."}
  - &model {name: model, data_type: varchar, constraints: [{type: not_null}], description: "A single model, `random_walk`, the recommended `combination`, or one of the paper's four (`combination_...`)."}
  - &origin {name: origin, data_type: date, constraints: [{type: not_null}], description: The last period known when the forecast was made.}
  - &horizon {name: horizon, data_type: integer, constraints: [{type: not_null}], description: Periods after the origin.}
  - &period {name: period, data_type: date, constraints: [{type: not_null}], description: The first day of the period forecast.}
  - &forecast {name: forecast, data_type: double, constraints: [{type: not_null}], description: The forecast rate.}
  - &lower_bound {name: lower_bound, data_type: double, description: The lower end of a 70% interval. Null until the model has a record.}
  - &upper_bound {name: upper_bound, data_type: double, description: The upper end of that interval.}

models:
  - name: default_rates
    description: "How often loans default. The window is `default_rate_months`. One row per portfolio, segment and snapshot."
    config: {meta: {key: [portfolio, segment, month], audience: analysts}}
    columns:
      - *portfolio
      - *segment
      - *month
      - *default_rate
      - *npl_ratio
      - *default_rate_by_count
      - *ever_default_rate
      - *ever_default_rate_by_count
      - *performing_default_rate
      - *cohort_loans
      - *loans
      - *balance
      - *one_year_default_rate

  - name: default_rates_by_entity
    description: "The same rates for each entity. One row per portfolio, entity and snapshot."
    config: {meta: {key: [portfolio, entity, month], audience: analysts}}
    columns:
      - *portfolio
      - {name: entity, data_type: varchar, constraints: [{type: not_null}], description: "The entity. `(all)` is the portfolio's total."}
      - *month
      - *default_rate
      - *npl_ratio
      - *default_rate_by_count
      - *ever_default_rate
      - *ever_default_rate_by_count
      - *performing_default_rate
      - *cohort_loans
      - *loans
      - *balance
      - *one_year_default_rate

  - name: default_rate_forecasts
    description: "Where each rate is heading. One row per series, model and horizon."
    config: {meta: {has_history: true, key: [series, model, horizon], audience: risk}}
    columns:
      - *series
      - {name: portfolio, data_type: varchar, description: Null for a macro series.}
      - {name: segment, data_type: varchar, description: "`(all)` is the portfolio's total. Null for a macro series."}
      - *model
      - {name: is_recommended, data_type: boolean, constraints: [{type: not_null}], description: The forecast to use.}
      - *origin
      - *horizon
      - *period
      - *forecast
      - *lower_bound
      - *upper_bound

  - name: scenario_forecasts
    description: "The recommended forecast under each scenario of lgd.yml. One row per series, scenario and horizon."
    config: {meta: {key: [series, scenario, horizon], audience: risk}}
    columns:
      - *series
      - {name: portfolio, data_type: varchar, description: Null for a macro series.}
      - {name: segment, data_type: varchar, description: "`(all)` is the portfolio's total. Null for a macro series."}
      - {name: scenario, data_type: varchar, constraints: [{type: not_null}], description: The scenario's name.}
      - *horizon
      - *period
      - {name: forecast, data_type: double, description: "The rate. Null where none of the scenario's series has a link to it."}
      - *lower_bound
      - *upper_bound
      - {name: base_forecast, data_type: double, constraints: [{type: not_null}], description: The forecast without a scenario.}

  - name: forecast_scores
    description: "How each model has really done out of sample. One row per series, model and horizon."
    config: {meta: {key: [series, model, horizon], audience: validators}}
    columns:
      - *series
      - *model
      - *horizon
      - {name: rmse, data_type: double, constraints: [{type: not_null}], description: Root mean squared error of the rate.}
      - {name: mae, data_type: double, constraints: [{type: not_null}], description: Mean absolute error.}
      - {name: rmse_ratio, data_type: double, description: "RMSE over the random walk's, on the same origins. Below 1, the model has helped."}
      - {name: mae_ratio, data_type: double, description: The same for MAE.}
      - {name: coverage, data_type: double, description: The share of outcomes within the 70% interval.}
      - {name: origins, data_type: bigint, constraints: [{type: not_null}], description: The forecasts scored.}

  - name: forecast_backtests
    description: "The past forecasts behind forecast_scores. One row per series, model, origin and horizon."
    config: {meta: {key: [series, model, origin, horizon], audience: validators}}
    columns:
      - *series
      - *model
      - *origin
      - *horizon
      - *period
      - *forecast
      - *lower_bound
      - *upper_bound
      - {name: actual, data_type: double, constraints: [{type: not_null}], description: The rate that came.}

  - name: forecast_diagnostics
    description: "Tests at the last origin, and models that could not be fitted. One row per series, test and subject, and for `response` per scenario."
    config: {meta: {key: [series, test, subject, conclusion], audience: validators}}
    columns:
      - *series
      - {name: test, data_type: varchar, constraints: [{type: not_null}], description: "A unit root test, `granger`, `johansen_trace_...` (by the term inside the relation), `response` or `fit`."}
      - {name: subject, data_type: varchar, constraints: [{type: not_null}], description: "`level` or `change` of the logit, a predictor (with `(year on year)` if it is read so), a rank, or a model."}
      - {name: statistic, data_type: double, description: "The test's statistic. For `fit`, the origins at which the model was left out."}
      - {name: critical_value, data_type: double, description: "At 5%, where it is tabulated."}
      - {name: p_value, data_type: double, description: Where the test has one. Granger's is corrected for the lag orders and forms tried.}
      - {name: conclusion, data_type: varchar, description: The result in words.}
