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
