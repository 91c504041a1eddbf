anchors:
  - &portfolio {name: portfolio, data_type: varchar, constraints: [{type: not_null}], description: The portfolio's name in lgd.yml.}
  - &entity {name: entity, data_type: varchar, constraints: [{type: not_null}], description: "The entity, or `(none)`."}
  - &scenario {name: scenario, data_type: varchar, constraints: [{type: not_null}], description: "`base`, in which unemployment stays where it is, or a scenario of lgd.yml."}
  - &default_year {name: default_year, data_type: integer, constraints: [{type: not_null}], description: "The cohort. A year ahead is twelve months from the as-of month, named after the year in which it ends."}

models:
  - name: elbe_forecasts
    description: "The ELBE curve (method `mai`) that a future cohort would have. One row per entity, scenario, default year and age."
    config: {meta: {has_history: true, key: [portfolio, entity, scenario, default_year, months_in_default], audience: risk}}
    columns:
      - *portfolio
      - *entity
      - *scenario
      - *default_year
      - {name: months_in_default, data_type: integer, constraints: [{type: not_null}], description: "One of the paper's 17 ages, from 1 to 120, that some past cohort has reached."}
      - {name: elbe, data_type: double, description: "The network's forecast for the base, moved by elbe_network_slopes under a scenario. Null there if no link to unemployment is left."}
      - {name: is_extrapolated, data_type: boolean, constraints: [{type: not_null}], description: An unemployment input lies outside the range that the network learned from.}

  - name: elbe_scenario_comparison
    description: "How far each scenario moves ELBE, averaged over today's defaulted loans. One row per entity, scenario and default year."
    config: {meta: {key: [portfolio, entity, scenario, default_year], audience: risk}}
    columns:
      - *portfolio
      - {name: entity, data_type: varchar, constraints: [{type: not_null}], description: "The entity. `(all)` is the portfolio's total."}
      - *scenario
      - *default_year
      - {name: loans, data_type: bigint, constraints: [{type: not_null}], description: Loans in default today.}
      - {name: elbe, data_type: double, description: The mean of the forecast curve at their ages. Null where a curve is.}
      - {name: base_elbe, data_type: double, description: The same under the base.}
      - {name: elbe_growth, data_type: double, description: "`elbe` over `base_elbe`, less 1."}

  - name: elbe_network_scores
    description: "Whether the network beats simple baselines. One row per portfolio, model and split."
    config: {meta: {key: [portfolio, model, split], audience: validators}}
    columns:
      - *portfolio
      - {name: model, data_type: varchar, constraints: [{type: not_null}], description: "`network_adam` (the ridge plus a network on what it leaves), `network_paper` (the paper's training), `ridge` or `mean_curve` (each entity's own)."}
      - {name: split, data_type: varchar, constraints: [{type: not_null}], description: "`train` or `test` (82/18 by year), or `leave_one_year_out`, which is the one to judge by."}
      - {name: is_used, data_type: boolean, constraints: [{type: not_null}], description: The network behind elbe_forecasts.}
      - {name: years, data_type: bigint, constraints: [{type: not_null}], description: Default years scored.}
      - {name: mse, data_type: double, constraints: [{type: not_null}], description: "Mean squared error over cohorts and ages, weighted by the cohorts' episodes."}
      - {name: mse_ratio, data_type: double, description: "MSE over the mean curve's. Below 1, the model has helped."}
      - {name: correlation, data_type: double, description: Of forecast and actual ELBE.}
      - {name: r_squared, data_type: double, description: "Its square, as in the paper. It flatters any model, since all curves rise to 1."}

  - name: elbe_network_search
    description: "How the architecture and slopes were chosen. One row per model, step, entity and candidate."
    config: {meta: {key: [portfolio, model, step, entity, candidate], audience: validators}}
    columns:
      - *portfolio
      - {name: model, data_type: varchar, constraints: [{type: not_null}], description: "`network_adam` (judged on the test years) or `network_paper` (on the training years)."}
      - {name: step, data_type: varchar, constraints: [{type: not_null}], description: "`architecture` or `slope`."}
      - {name: entity, data_type: varchar, constraints: [{type: not_null}], description: "The entity whose slope is chosen, or `(all)`."}
      - {name: candidate, data_type: varchar, constraints: [{type: not_null}], description: "A to D, or a PReLU slope from 0 to 0.9."}
      - {name: mse, data_type: double, constraints: [{type: not_null}], description: Its mean squared error.}
      - {name: is_chosen, data_type: boolean, constraints: [{type: not_null}], description: The lowest.}

  - name: elbe_network_slopes
    description: "How the network's curve moves with unemployment. One row per entity, year before default and age."
    config: {meta: {key: [portfolio, entity, years_before, months_in_default], audience: validators}}
    columns:
      - *portfolio
      - *entity
      - {name: years_before, data_type: integer, constraints: [{type: not_null}], description: "0 for unemployment in the default year, and 1 or 2 for the years before."}
      - {name: months_in_default, data_type: integer, constraints: [{type: not_null}], description: "One of the paper's 17 ages that some past cohort has reached."}
      - {name: fitted_slope, data_type: double, constraints: [{type: not_null}], description: "The change in the network's ELBE for a unit of unemployment. Where that is a fraction, 0.5 is half a point for each point."}
      - {name: slope, data_type: double, constraints: [{type: not_null}], description: "The same, refitted with none below zero. Scenarios use this."}

  - name: elbe_network_correlations
    description: "How closely each input that a forecast borrows has followed unemployment (the paper's Table 9). One row per entity and input."
    config: {meta: {key: [portfolio, entity, input], audience: validators}}
    columns:
      - *portfolio
      - *entity
      - {name: input, data_type: varchar, constraints: [{type: not_null}], description: "`x9` to `x17`."}
      - {name: meaning, data_type: varchar, constraints: [{type: not_null}], description: The input in words.}
      - {name: years, data_type: bigint, constraints: [{type: not_null}], description: The entity's default years that the network learned from.}
      - {name: correlation, data_type: double, description: "With unemployment in the default year. Null with under three years, or if either is constant, as an entity's risk level always is."}
      - {name: r_squared, data_type: double, description: "Its square, as in the paper."}
