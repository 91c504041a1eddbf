lgd_warehouse:
  target: duckdb
  outputs:
    # Plain `dbt build` in a checkout works on the demo's data, after `make demo`.
    duckdb:
      type: duckdb
      path: "{{ env_var('LGD_DATABASE', 'demo/.lgd/build.duckdb') }}"
      schema: work
      threads: 2
    # `lgd build --engine spark` opens the session, and gives each run a schema of its own.
    spark:
      type: spark
      method: session
      host: unused
      schema: "{{ env_var('LGD_SPARK_SCHEMA', 'lgd') }}"
      threads: 2
    # For tools that only compile the SQL, such as sqlfluff.
    scratch:
      type: duckdb
      path: ":memory:"
      schema: work
