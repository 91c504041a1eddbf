"""Statistics: arrays and frames in, arrays and frames out. No dbt, files or Prefect."""
