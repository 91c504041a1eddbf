"""The loan layer on Spark: the same dbt models, with their results handed to DuckDB as Parquet."""
