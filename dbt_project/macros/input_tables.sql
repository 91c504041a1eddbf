{# An input table's columns, as models/inputs/_inputs.yml declares them. dbt knows none while it parses. #}
{% macro input_columns(table) -%}
    {{ return(graph.nodes["model.lgd_warehouse." ~ table].columns.values() | list if execute else []) }}
{%- endmacro %}

{# A select list with all of an input table's columns in order: the SQL that is given, and null for the rest. #}
{% macro input_select_list(table, given) -%}
    {%- for column in input_columns(table) %}
        {{ given.get(column.name) or "cast(null as " ~ engine_type(column.data_type) ~ ")" }}
        as {{ column.name }}{{ "," if not loop.last }}
    {%- else -%}
        1
    {%- endfor %}
{%- endmacro %}

{# The same, for a connector that has some of the columns under their own names. #}
{% macro named_input_columns(table, names) -%}
    {{ input_select_list(table, dict(zip(names.split(), names.split()))) }}
{%- endmacro %}

{# A condition on a row of a user's own model: some value is not of its column's kind. #}
{% macro has_bad_value(table, may_be_blank=[]) -%}
    false
    {%- for column in input_columns(table)
        if column.meta and not (column.meta.get("is_driver") or column.meta.get("is_lenient")) %}
        {%- set name, kind = table ~ "." ~ column.name, column.meta.kind %}
        {%- if column.meta.get("may_be_blank") == false and column.name not in may_be_blank %} or {{ name }} is null
        {%- endif %}
        {%- if "bounds" in column.meta %} or {{ name }} not between {{ column.meta.bounds | join(" and ") }}
        {%- elif kind == "code" %} or {{ name }} not in ('{{ column.meta.codes | join("', '") }}')
        {%- elif kind == "amount" %} or not isfinite({{ name }})
        {%- elif kind == "days" %} or {{ name }} < 0
        {%- elif kind == "text" %} or {{ name }} = '(all)'
        {%- endif %}
    {%- endfor %}
{%- endmacro %}
