name: lgd_warehouse
version: "0.3.0"
profile: lgd_warehouse
require-dbt-version: [">=1.11.0", "<2.0.0"]

model-paths: [dbt_project/models]
macro-paths: [dbt_project/macros]
test-paths: [dbt_project/tests]
seed-paths: [seeds]

flags:
  send_anonymous_usage_stats: false

seeds:
  # The fast loader puts the project's path into SQL without quoting it.
  +fast: false

# A failing test's rows are kept, so that `lgd build` can name the first of them.
data_tests:
  +store_failures: true
  +schema: failures

models:
  lgd_warehouse:
    +materialized: fresh_table  # See macros/materializations.sql.
    +file_format: parquet  # Spark only.
    # The tag `loan_layer` marks what `--engine spark` runs on Spark.
    staging:
      +materialized: fresh_view
      freddie_mac: {+tags: loan_layer}
      fannie_mae: {+tags: loan_layer}
    intermediate:
      loans: {+tags: loan_layer}
    # What a calibration keeps beside the marts.
    parameters:
      +schema: parameters
      +contract: {enforced: true}
      in_default: {+tags: in_default}
      survival: {+tags: survival}
      projection: {+tags: projection}
      capital: {+tags: capital, +materialized: table}  # These have constraints.
    # Where analysts start.
    reporting:
      +materialized: table
      +schema: reporting
      +persist_docs: {relation: true, columns: true}
      always: {+tags: always}
      realised: {+tags: realised}
      in_default: {+tags: in_default}
      projection: {+tags: projection}
      capital: {+tags: capital}
    inputs:
      +materialized: fresh_view
      +schema: inputs
      +tags: loan_layer
      # Its types are DuckDB's. On Spark, the same ones come with the landed Parquet.
      +contract: {enforced: "{{ (target.type != 'spark') | as_bool }}"}
    marts:
      +materialized: table  # dbt warns of constraints on any other.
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
      projection:
        +tags: projection
      capital:
        +tags: capital
      scenarios:
        +tags: scenarios
