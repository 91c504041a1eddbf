{#
Where a user's target is a database of their own, the product's is attached to it as `build`. dbt lists schemas and
relations before it runs any hook, so it is done in those two macros.
#}

{% macro list_schemas(database) %}
    {% if not lgd_warehouse.attach_product(database) %}
        {% do exceptions.raise_compiler_error(
            "CONTRACT The package lgd_warehouse has no data yet. "
            ~ "Run `lgd build`, or add `--exclude package:lgd_warehouse+`."
        ) %}
    {% endif %}
    {{ return(dbt.list_schemas(database)) }}
{% endmacro %}

{% macro list_relations_without_caching(schema_relation) %}
    {% do lgd_warehouse.attach_product(schema_relation.database) %}
    {{ return(dbt.list_relations_without_caching(schema_relation)) }}
{% endmacro %}

{# False if `database` is the product's, and no build has made it yet. #}
{% macro attach_product(database="build") %}
    {% if project_name == "lgd_warehouse" or database | replace('"', "") != "build" %}
        {{ return(true) }}
    {% endif %}
    {% set file = env_var("LGD_BUILD_DATABASE", "database/build.duckdb") %}
    {% if target.type != "duckdb" %}
        {% do exceptions.raise_compiler_error(
            "CONTRACT The target `" ~ target.name ~ "` is of type " ~ target.type ~ ", and the product needs duckdb. "
            ~ "Add such a target to your profile, and name it with --target."
        ) %}
    {% elif target.database == "build" %}
        {% if not (target.path | replace("\\", "/")).endswith(file) %}
            {% do exceptions.raise_compiler_error(
                "CONTRACT The database of the target `" ~ target.name ~ "` is named `build`, as the product's is. "
                ~ "Rename its file."
            ) %}
        {% endif %}
    {% elif run_query("from glob(" ~ lgd_warehouse.sql_text(file) ~ ")").rows %}
        {% do run_query("attach if not exists " ~ lgd_warehouse.sql_text(file) ~ " as build") %}
        {% for alias, path in fromjson(env_var("LGD_DATABASES", "{}")).items() %}
            {% do run_query(
                "attach if not exists " ~ lgd_warehouse.sql_text(path) ~ " as " ~ adapter.quote(alias) ~ " (read_only)"
            ) %}
        {% endfor %}
    {% else %}
        {{ return(false) }}
    {% endif %}
    {{ return(true) }}
{% endmacro %}
