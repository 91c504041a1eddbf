"""Statistics: arrays and frames in, arrays and frames out. No dbt, files or Prefect."""

from models_py._released import keep_released_names

keep_released_names(__name__)
