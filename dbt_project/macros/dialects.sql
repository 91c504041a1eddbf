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

{# Successive whole numbers for the first days of successive months, at less cost than `month_number`. #}
{% macro month_slot(day) -%}
    {{ return(adapter.dispatch("month_slot")(day)) }}
{%- endmacro %}

{# 400 years have 146,097 days and 4,800 months, and no month starts half a month from its mean place. #}
{% macro default__month_slot(day) -%}
    cast((({{ day }} - date '1600-01-01') * 4800 + 73048) // 146097 as integer)
{%- endmacro %}

{% macro spark__month_slot(day) -%}
    ({{ month_number(day) }} - 12 * 1600)
{%- endmacro %}

{# A number from 0 to 1 that looks random, and is the same for the same text on both engines. #}
{% macro draw_of(text) -%}
    ({{ adapter.dispatch("from_hex")("substr(md5(" ~ text ~ "), 1, 8)") }} / cast(4294967296 as double))
{%- endmacro %}

{% macro default__from_hex(digits) -%}
    cast('0x' || {{ digits }} as bigint)
{%- endmacro %}

{% macro spark__from_hex(digits) -%}
    cast(conv({{ digits }}, 16, 10) as bigint)
{%- endmacro %}

{# A type of the input tables' contract, which names DuckDB's. #}
{% macro engine_type(name) -%}
    {{ name | replace("varchar", "string") | replace("(", "<") | replace(")", ">")
        if target.type == "spark" else name }}
{%- endmacro %}
