{# Month arithmetic that DuckDB and Spark spell alike. #}

{% macro month_number(day) -%}
    (year({{ day }}) * 12 + month({{ day }}) - 1)
{%- endmacro %}

{% macro month_from_number(number) -%}
    make_date(cast(floor(({{ number }}) / 12) as integer), cast(({{ number }}) % 12 + 1 as integer), 1)
{%- endmacro %}

{% macro months_apart(earlier, later) -%}
    cast({{ month_number(later) }} - {{ month_number(earlier) }} as integer)
{%- endmacro %}

{% macro add_months(day, months) -%}
    {{ month_from_number(month_number(day) ~ " + " ~ months) }}
{%- endmacro %}

{# Whether a month is no later than the as-of month that the user asked for, if any. #}
{% macro is_known(month, requested_as_of) -%}
    ({{ requested_as_of }} is null or {{ month }} <= {{ requested_as_of }})
{%- endmacro %}

{# The calendar month, quarter or year that holds a day, given its length in months. #}
{% macro first_month_of_period(day, months) -%}
    {{ month_from_number(month_number(day) ~ " - " ~ month_number(day) ~ " % " ~ months) }}
{%- endmacro %}

{% macro last_month_of_period(day, months) -%}
    {{ month_from_number(month_number(day) ~ " - " ~ month_number(day) ~ " % " ~ months ~ " + " ~ months ~ " - 1") }}
{%- endmacro %}

{# Given one bit for each month with a row: how often the next row is exactly `months` later. #}
{% macro gaps_in_bits(bits, months) -%}
    bit_count({{ bits }} & ({{ bits }} >> {{ months }})
        {%- for between in range(1, months) %} & ~({{ bits }} >> {{ between }}){% endfor %})
{%- endmacro %}

{% macro frequency_name(months) -%}
    case {{ months }} when 1 then 'monthly' when 3 then 'quarterly' when 6 then 'half_yearly' when 12 then 'annual' end
{%- endmacro %}
