{# What the loan layer needs and the two engines spell differently. The default is DuckDB. #}

{# In a select list: one row for each whole number from first to last. Needs first <= last. #}
{% macro each_number(first, last) -%}
    {{ return(adapter.dispatch("each_number")(first, last)) }}
{%- endmacro %}

{% macro default__each_number(first, last) -%}
    cast(unnest(generate_series({{ first }}, {{ last }})) as integer)
{%- endmacro %}

{% macro spark__each_number(first, last) -%}
    explode(sequence({{ first }}, {{ last }}))
{%- endmacro %}

{# The latest value that is not null, up to this row. #}
{% macro last_known(value, partition, order) -%}
    {{ adapter.dispatch("last_not_null")(value) }} over (
        partition by {{ partition }} order by {{ order }} rows between unbounded preceding and current row
    )
{%- endmacro %}

{% macro default__last_not_null(value) -%}
    last_value({{ value }} ignore nulls)
{%- endmacro %}

{% macro spark__last_not_null(value) -%}
    last_value({{ value }}, true)
{%- endmacro %}

{# A map from names to text, given the SQL of each value. #}
{% macro text_map(entries) -%}
    {%- set keys, values = [], [] -%}
    {%- for name, value in entries.items() -%}
        {%- do keys.append("'" ~ name | replace("'", "''") ~ "'") -%}
        {%- do values.append("cast(" ~ value ~ " as string)") -%}
    {%- endfor -%}
    {{ adapter.dispatch("map_of")(keys | join(", "), values | join(", ")) }}
{%- endmacro %}

{% macro default__map_of(keys, values) -%}
    cast(map([{{ keys }}], [{{ values }}]) as map(varchar, varchar))
{%- endmacro %}

{% macro spark__map_of(keys, values) -%}
    map_from_arrays(array({{ keys }}), array({{ values }}))
{%- endmacro %}

{% macro four_week_slot(day) -%}
    {{ return(adapter.dispatch("four_week_slot")(day)) }}
{%- endmacro %}

{% macro default__four_week_slot(day) -%}
    cast(({{ day }} - date '0001-01-01') // 28 as integer)
{%- endmacro %}

{% macro spark__four_week_slot(day) -%}
    cast(datediff({{ day }}, date '1800-01-01') div 28 as integer)
{%- endmacro %}
