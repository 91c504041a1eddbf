{#
    The one switch between estimation and application. It gives the rows of `estimated` or, under a calibration, those
    that this model had when it was approved. A column that is newer than the calibration is null.
#}
{% macro approved_or(estimated) -%}
    {%- set types = {} -%}
    {%- for column in model.columns.values() if execute %}
        {%- do types.update({column.name: column.data_type}) %}
    {%- endfor -%}
    select {% for name in types %}"{{ name }}"{{ ", " if not loop.last }}{% else %}1{% endfor %}
    from {{ estimated }}
    where not exists (select 1 from {{ source("landing", "calibration") }})
    union all
    select unnest(from_json(cells, '{{ tojson(types) }}'))
    from {{ source("landing", "approved_rows") }}
    where model = '{{ model.name }}'
{%- endmacro %}

{# The refusal of a book that the approved parameters do not describe. #}
{% macro misfit(portfolio, problem) -%}
    'portfolio `' || {{ portfolio }} || '`: ' || {{ problem }} || '. The calibration cannot be applied. Mend the '
    || 'input or, if it is right, run `lgd preview --recalibrate` and approve that run under a new name.'
{%- endmacro %}

{# False under a calibration that was approved without this part, which is then empty and never fitted unseen. #}
{% macro has_part(part) -%}
    not exists (select 1 from {{ source("landing", "calibration") }} where not list_contains(parts, '{{ part }}'))
{%- endmacro %}
