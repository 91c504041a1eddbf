"""Land users' files as typed Parquet, and present them to dbt as the schema `landing`."""
