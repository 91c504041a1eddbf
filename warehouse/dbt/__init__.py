"""Running dbt on a workspace."""
