{# One named output of a Python model (see models_py/outputs.py), as typed columns. #}
{% macro python_output(relation, name, columns) -%}
    select
        {%- for column, kind in columns.items() %}
        cast(json_extract_string(fields, '{{ column }}') as {{ kind }}) as "{{ column }}"{{ "," if not loop.last }}
        {%- endfor %}
    from {{ relation }}
    where output = '{{ name }}'
{%- endmacro %}

{# The same, for a mart that is exactly that output: its contract gives the columns. #}
{% macro python_output_as_mart(relation, name) -%}
    {%- set columns = {} -%}
    {%- for column in model.columns.values() -%}
        {%- do columns.update({column.name: column.data_type}) -%}
    {%- endfor -%}
    {{ python_output(relation, name, columns) }}
    order by all
{%- endmacro %}

{% macro python_findings(relation) -%}
    {{ python_output(relation, "findings", {"portfolio": "varchar", "check_name": "varchar", "example": "varchar"}) }}
{%- endmacro %}
