{# `greatest(0, null)` is 0, which would turn an unknown loss into none. These keep it unknown. #}

{% macro at_least(value, bound) -%}
    case when {{ value }} < {{ bound }} then {{ bound }} else {{ value }} end
{%- endmacro %}

{% macro at_most(value, bound) -%}
    case when {{ value }} > {{ bound }} then {{ bound }} else {{ value }} end
{%- endmacro %}

{% macro discount_factor(rate, months) -%}
    case when {{ months }} = 0 then 1 else power(1 + {{ rate }}, -({{ months }}) / 12.0) end
{%- endmacro %}

{# EBA/GL/2019/03, paragraph 36: the add-on where no downturn can be measured. #}
{% macro fallback_downturn_add_on(estimate, settings) -%}
    case when {{ estimate }} is not null then
        greatest(0, least({{ settings }}.downturn_fallback_add_on, {{ settings }}.downturn_fallback_cap - {{ estimate }}))
    end
{%- endmacro %}

{% macro is_default_month(months, settings) -%}
    coalesce(
        {{ months }}.days_past_due >= {{ settings }}.default_days_past_due
        or {{ months }}.is_default
        or {{ months }}.is_foreclosed
        or {{ months }}.closure = 'liquidated',
        false
    )
{%- endmacro %}
