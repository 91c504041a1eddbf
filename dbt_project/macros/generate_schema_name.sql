{#
Where the product's tables lie. In a user's project, dbt lets the root's configs and macros override a package's,
so these go by a node's folder there: the user's models must find what `lgd build` made.
#}

{# The schema is `marts`, not dbt's default of `work_marts`. #}
{% macro generate_schema_name(custom_schema_name, node) -%}
    {%- if project_name == "lgd_warehouse" -%}
        {{ custom_schema_name if custom_schema_name and target.type != "spark" else target.schema }}
    {%- elif node.resource_type == "test" -%}
        failures
    {%- else -%}
        {{ node.fqn[1] if node.fqn[1] in ["inputs", "marts", "parameters", "reporting"] else "work" }}
    {%- endif -%}
{%- endmacro %}

{% macro generate_database_name(custom_database_name, node) -%}
    {{ return(dbt.generate_database_name(custom_database_name, node) if project_name == "lgd_warehouse" else "build") }}
{%- endmacro %}

{% macro generate_alias_name(custom_alias_name, node) -%}
    {{ return(dbt.default__generate_alias_name(custom_alias_name, node)) }}
{%- endmacro %}
