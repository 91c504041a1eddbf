from warehouse.core.shipped import PROJECT_ROOT

__all__ = ["RESULTS"]

# dbt's lineage now says which of the loan layer's models DuckDB reads. These are all that it may.
RESULTS = ("defaults", *sorted(path.stem for path in PROJECT_ROOT.glob("dbt_project/models/*/loans/*/*.sql")))
