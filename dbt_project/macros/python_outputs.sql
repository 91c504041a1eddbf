{# One output of a Python model, with the columns that the model declares for it. See models_py/outputs.py. #}
{% macro python_output(relation, name) -%}
    select unnest("{{ name }}") from {{ relation }}
    where output = '{{ name }}'
{%- endmacro %}

{# The same, for a mart that is exactly that output, in the order of its contract. #}
{% macro python_output_as_mart(relation, name) -%}
    select {% for column in model.columns %}"{{ column }}"{{ ", " if not loop.last }}{% else %}1{% endfor %}
    from ({{ python_output(relation, name) }}) as fitted
    order by all
{%- endmacro %}
