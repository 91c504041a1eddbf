"""Holds the models of a finished build to the keys that they declare. As dbt tests, these would slow every build."""

import duckdb

from warehouse.core.declared import declared_models


def key_faults(database, models=None):
    """What is wrong with each declared key, by model. Null counts as a value, and an empty key allows one row."""
    faults = {}
    with duckdb.connect(database, read_only=True) as connection:
        built = connection.sql(
            "select table_name, table_schema from information_schema.tables "
            "where table_schema not in ('landing', 'failures')"
        )
        schemas = dict(built.fetchall())
        for model in declared_models() if models is None else models:
            if (key := model.meta.get("key")) is None:
                continue
            if model.name not in schemas:
                faults[model.name] = "was not built"
                continue
            # A dot reaches into the struct of a Python model's output.
            columns = ", ".join('"' + column.replace(".", '"."') + '"' for column in key)
            rows = f"from {schemas[model.name]}.{model.name} group by {columns or '()'} having count(*) > 1"
            try:
                repeated = connection.execute(f"select count(*), {columns} {rows} limit 1").fetchall()
            except duckdb.BinderException as error:
                faults[model.name] = str(error).splitlines()[0]
            else:
                for count, *values in repeated:
                    faults[model.name] = f"has {count} rows for {dict(zip(key, values, strict=True))}"
    return faults
