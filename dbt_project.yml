name: lgd_warehouse
version: "1.0.0"
profile: lgd_warehouse
require-dbt-version: [">=1.11.0", "<2.0.0"]

model-paths: [dbt_project/models]
macro-paths: [dbt_project/macros]
test-paths: [dbt_project/tests]
seed-paths: [seeds]

flags:
  send_anonymous_usage_stats: false

vars:
  # Portfolios of `format: dbt`. `lgd build` fills this in from lgd.yml.
  source_portfolios: []

seeds:
  # The fast loader puts the project's path into SQL without quoting it.
  +fast: false

models:
  lgd_warehouse:
    +materialized: table
    staging:
      +materialized: view
    inputs:
      +materialized: view
      +schema: inputs
      +contract: {enforced: true}
    marts:
      +schema: marts
      +contract: {enforced: true}
      +persist_docs: {relation: true, columns: true}
      always:
        +tags: always
      realised:
        +tags: realised
      in_default:
        +tags: in_default
      survival:
        +tags: survival
      stress:
        +tags: stress
      default_rates:
        +tags: default_rates
      network:
        +tags: network
      scenarios:
        +tags: scenarios
