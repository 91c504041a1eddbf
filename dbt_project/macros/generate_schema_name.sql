{# The schema is `marts`, not dbt's default of `work_marts`. #}
{% macro generate_schema_name(custom_schema_name, node) -%}
    {{ custom_schema_name if custom_schema_name and target.type != "spark" else target.schema }}
{%- endmacro %}
