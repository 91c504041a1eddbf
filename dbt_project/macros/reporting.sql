{#
    The keys of the schema `reporting`. Each is one column, since many BI tools cannot join on several.

    A model that is declared `reads_history` is a view, which publishing makes again over all the stored months of the
    marts that it reads. So it may use only `ref` and this file, and it may not relate one month to another.
#}

{% macro key_part(text) -%}
    replace(replace({{ text }}, '%', '%25'), '/', '%2F')
{%- endmacro %}

{% macro loan_columns() -%}
    {{ key_part("portfolio") }} || '/' || loan_id as loan_key,
    loan_id
{%- endmacro %}

{# The provisions of an earlier release did not record the entity. #}
{% macro segment_columns() -%}
    {%- set entity = "coalesce(entity, '(unknown)')" -%}
    {{ key_part("portfolio") }} || '/' || {{ key_part(entity) }} || '/' || segment as segment_key,
    portfolio,
    {{ entity }} as entity,
    segment
{%- endmacro %}
