anchors:
  - &model {name: model, data_type: varchar, constraints: [{type: not_null}], description: "`var1` or `mtar1` (unrestricted), or `var2` or `mtar2` (the rate's equation without its own lags)."}
  - &regime {name: regime, data_type: varchar, constraints: [{type: not_null}], description: "`low` or `high`, by the delayed threshold variable. `all` in a linear model."}
  - &horizon {name: horizon, data_type: integer, constraints: [{type: not_null}], description: Periods after the origin.}
  - &percentile {name: percentile, data_type: double, constraints: [{type: not_null}], description: "A share, such as 0.5 or 0.99."}
  - &rate {name: rate, data_type: double, constraints: [{type: not_null}], description: The bad-loan rate at that percentile.}
  - &origin {name: origin, data_type: date, constraints: [{type: not_null}], description: The last period known when the simulation starts.}
  - &mean_rate {name: mean_rate, data_type: double, constraints: [{type: not_null}], description: The mean rate over all paths.}

models:
  - name: stress_percentiles
    description: "How high the bad-loan rate could go. One row per model, scenario, horizon and percentile."
    config: {meta: {has_history: true, key: [model, scenario, horizon, percentile], audience: risk}}
    columns:
      - *model
      - {name: scenario, data_type: varchar, constraints: [{type: not_null}], description: "`base`, a scenario of lgd.yml, or `shock_SERIES`: a year of shocks as bad as one in a hundred."}
      - *horizon
      - *percentile
      - *rate
      - {name: monte_carlo_error, data_type: double, constraints: [{type: not_null}], description: "The standard error of `rate` that comes from the number of paths."}
      - *mean_rate
      - {name: period, data_type: date, constraints: [{type: not_null}], description: The first day of the period.}
      - *origin

  - name: stress_coefficients
    description: "The fitted equations. One row per model, regime, equation and term."
    config: {meta: {key: [model, regime, equation, term], audience: validators}}
    columns:
      - *model
      - *regime
      - {name: equation, data_type: varchar, constraints: [{type: not_null}], description: "The series explained. The rate is the change in its logit, and the others are transformed as in lgd.yml."}
      - {name: term, data_type: varchar, constraints: [{type: not_null}], description: "`constant` or `SERIES_lagN`."}
      - {name: coefficient, data_type: double, constraints: [{type: not_null}], description: The least squares estimate.}
      - {name: std_error, data_type: double, constraints: [{type: not_null}], description: Its standard error.}
      - {name: periods, data_type: integer, constraints: [{type: not_null}], description: The periods in this regime.}

  - name: stress_covariances
    description: "The covariance of the shocks. One row per model, regime and pair of series."
    config: {meta: {key: [model, regime, variable, other_variable], audience: validators}}
    columns:
      - *model
      - *regime
      - {name: variable, data_type: varchar, constraints: [{type: not_null}], description: One series.}
      - {name: other_variable, data_type: varchar, constraints: [{type: not_null}], description: The other.}
      - {name: covariance, data_type: double, constraints: [{type: not_null}], description: Their residuals' covariance.}

  - name: stress_regimes
    description: "The rate's history, and the regime of each period. One row per period."
    config: {meta: {key: [period], audience: validators}}
    columns:
      - {name: period, data_type: date, constraints: [{type: not_null}], description: The first day of the period.}
      - {name: rate, data_type: double, description: The observed rate.}
      - {name: regime, data_type: varchar, description: "`low` or `high`. Null for a period outside the fit."}
      - {name: switch_value, data_type: double, description: The delayed threshold variable.}
      - {name: threshold, data_type: double, description: "At or below this, the regime is `low`."}

  - name: stress_threshold_search
    description: How the threshold was chosen. One row per candidate.
    config: {meta: {key: [threshold], audience: validators}}
    columns:
      - {name: threshold, data_type: double, constraints: [{type: not_null}], description: An observed value that leaves both regimes enough periods.}
      - {name: low_periods, data_type: integer, constraints: [{type: not_null}], description: The periods at or below it.}
      - {name: aic, data_type: double, constraints: [{type: not_null}], description: The paper's criterion.}
      - {name: least_squares, data_type: double, constraints: [{type: not_null}], description: The sum of squared residuals.}
      - {name: is_chosen, data_type: boolean, constraints: [{type: not_null}], description: "The best by `criterion`."}

  - name: stress_diagnostics
    description: Whether the models can be trusted. One row per test.
    config: {meta: {key: [test, model, regime, variable, parameter], audience: validators}}
    columns:
      - {name: test, data_type: varchar, constraints: [{type: not_null}], description: "`adf`, `tsay`, `bic`, `direction`, `stability`, `jarque_bera`, `shapiro_wilk`, `shock` or `sample`."}
      - {name: model, data_type: varchar, description: "The model, where the test is of one."}
      - {name: regime, data_type: varchar, description: "The regime, where the test is of one."}
      - {name: variable, data_type: varchar, description: "The series, where the test is of one."}
      - {name: parameter, data_type: integer, description: "The delay for `tsay`, and the lags for `bic`."}
      - {name: statistic, data_type: double, description: "The test's statistic. For `stability` the largest root, `direction` the mean logit change, `shock` its standard deviations a period."}
      - {name: p_value, data_type: double, description: Where the test has one.}
      - {name: is_chosen, data_type: boolean, description: This delay or lag order is the one used.}
      - {name: conclusion, data_type: varchar, constraints: [{type: not_null}], description: "The result in words, at the 5% level."}

  - name: stress_impulse_responses
    description: "What one shock does while the regime lasts. One row per model, regime, pair of series and horizon."
    config: {meta: {key: [model, regime, impulse, response, horizon], audience: validators}}
    columns:
      - *model
      - *regime
      - {name: impulse, data_type: varchar, constraints: [{type: not_null}], description: The series shocked by one standard deviation. The others move with it as they do on average.}
      - {name: response, data_type: varchar, constraints: [{type: not_null}], description: The series that responds.}
      - {name: horizon, data_type: integer, constraints: [{type: not_null}], description: Periods after the shock.}
      - {name: value, data_type: double, constraints: [{type: not_null}], description: The response of the transformed series.}
      - {name: cumulative, data_type: double, constraints: [{type: not_null}], description: "The sum so far. For the rate, the move in its logit."}

  - name: stress_sensitivity
    description: "How the tail depends on where the threshold variable starts. One row per model, start, horizon and percentile."
    config: {meta: {key: [model, start_value, horizon, percentile], audience: validators}}
    columns:
      - *model
      - {name: start_value, data_type: double, constraints: [{type: not_null}], description: The threshold variable at the start. The others start at their means.}
      - *horizon
      - *percentile
      - *rate

  - name: stress_backtests
    description: "Whether models fitted up to a past period covered what came. One row per model, origin and horizon."
    config: {meta: {key: [model, origin, horizon], audience: validators}}
    columns:
      - *model
      - *origin
      - *horizon
      - {name: actual_rate, data_type: double, constraints: [{type: not_null}], description: The rate that came.}
      - *mean_rate
      - {name: median_rate, data_type: double, constraints: [{type: not_null}], description: The simulated median.}
      - {name: rate_95, data_type: double, constraints: [{type: not_null}], description: The simulated 95th percentile.}
      - {name: rate_99, data_type: double, constraints: [{type: not_null}], description: The simulated 99th percentile.}
      - {name: probability_above, data_type: double, constraints: [{type: not_null}], description: The share of paths above the actual rate.}
