{#
A build starts from an empty database, so dbt's way of building aside, renaming and dropping only costs time. These create
the relation in one step, and run no hooks. On Spark, they are dbt's `table` and `view`.

Under a calibration, a table with a namesake in the schema `approved` takes those rows in place of its own.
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
        {{ create_table_as(false, relation, approved_or(sql)) if kind == "table" else create_view_as(relation, sql) }}
    {% endcall %}
    {% do persist_docs(relation, model) %}
    {% do adapter.commit() %}
    {{ return({"relations": [relation]}) }}
{% endmacro %}

{# A column that is newer than the calibration is null. #}
{% macro approved_or(query) %}
    {% set approved = adapter.get_relation(this.database, "approved", this.identifier) %}
    {% if approved is none %}
        {{ return(query) }}
    {% endif %}
    {{ return("select * from (" ~ query ~ "\n) where false union all by name select * from " ~ approved) }}
{% endmacro %}
