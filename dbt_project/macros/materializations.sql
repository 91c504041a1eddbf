{#
A build starts from an empty database, so dbt's way of building aside, renaming and dropping only costs time.
These create the relation in one step, and run no hooks. On Spark, they are dbt's `table` and `view`.
#}

{% materialization fresh_table, default %}
    {{ return(build_fresh("table")) }}
{% endmaterialization %}

{% materialization fresh_view, default %}
    {{ return(build_fresh("view")) }}
{% endmaterialization %}

{% macro build_fresh(kind) %}
    {% if target.type != "duckdb" %}
        {{ return(dbt["materialization_" ~ kind ~ "_" ~ target.type]()) }}
    {% endif %}
    {% do drop_relation_if_exists(load_cached_relation(this)) %}
    {% set relation = this.incorporate(type=kind) %}
    {% call statement("main") %}
        {{ create_table_as(false, relation, sql) if kind == "table" else create_view_as(relation, sql) }}
    {% endcall %}
    {% do adapter.commit() %}
    {{ return({"relations": [relation]}) }}
{% endmacro %}

{# A contract has just checked the columns. dbt's own macro would look them up again, which is slow in a large catalog. #}
{% macro duckdb__alter_column_comment(relation, column_dict) %}
    {% if not model.contract.enforced %}
        {{ return(dbt.duckdb__alter_column_comment(relation, column_dict)) }}
    {% endif %}
    {% for name, column in column_dict.items() %}
        comment on column {{ relation }}.{{ adapter.quote(name) }} is {{ duckdb_escape_comment(column.description) }};
    {% endfor %}
{% endmacro %}
