{# Makes a model wait for the test `input_is_valid`. After Spark has run, DuckDB runs that test on its results. #}
{% macro after_input_checks() -%}
    {%- if target.type != "spark" -%}
        -- depends_on: {{ ref("int_input_errors") }}
    {%- endif -%}
{%- endmacro %}
