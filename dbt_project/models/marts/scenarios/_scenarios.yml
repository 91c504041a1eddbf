anchors:
  - &portfolio {name: portfolio, data_type: varchar, constraints: [{type: not_null}], description: The portfolio's name in lgd.yml.}
  - &segment {name: segment, data_type: varchar, constraints: [{type: not_null}], description: "The segment. `(all)` is the portfolio's total, and `(none)` holds loans without one."}

models:
  - name: scenario_losses
    description: "What the portfolio loses in each scenario. A figure is null if any part is unknown. One row per segment, scenario and horizon."
    config: {meta: {has_history: true, key: [portfolio, segment, scenario, horizon_months], audience: risk}}
    columns:
      - *portfolio
      - *segment
      - {name: scenario, data_type: varchar, constraints: [{type: not_null}], description: "`base`, or a scenario of lgd.yml."}
      - {name: horizon_months, data_type: integer, constraints: [{type: not_null}], description: "12 or 24."}
      - {name: default_rate, data_type: double, description: "The exposure that defaults within the horizon, over today's performing exposure."}
      - {name: lgd, data_type: double, description: The loss on those defaults.}
      - {name: expected_loss, data_type: double, description: The loss on performing and defaulted exposure together.}
      - {name: performing_exposure, data_type: double, description: "The balance of loans not in default today. Null for a default register, or if one of them has had no balance yet."}
      - {name: performing_expected_loss, data_type: double, description: "Performing exposure times `default_rate` times `lgd`."}
      - {name: defaulted_exposure, data_type: double, description: The balance of loans in default today.}
      - {name: defaulted_expected_loss, data_type: double, description: "Their regulatory expected loss, moved by the scenario."}
      - {name: default_rate_source, data_type: varchar, constraints: [{type: not_null}], description: "`conditional` on the scenario, `unconditional` or `unknown`. A total lists its segments'."}
      - {name: lgd_source, data_type: varchar, constraints: [{type: not_null}], description: "`regression` where the scenario moves LGD and ELBE, and else `long_run`. A total lists its segments'."}
      - {name: change_from_base, data_type: double, description: "`expected_loss` less the base scenario's."}
