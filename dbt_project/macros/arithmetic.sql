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

{# The ECB's twelve LGD bands: under 5%, 5-10%, tens up to 100%, and over. #}
{% macro lgd_band(lgd) -%}
    case when {{ lgd }} < 0.05 then 0 else least(floor(round(10 * {{ lgd }}, 9)) + 1, 11) end
{%- endmacro %}

{# MAE, RMSE and loss shortfall (equations 4.3 to 4.5 of the study), in a grouped select list. #}
{% macro error_scores(realised, predicted, prefix="") -%}
    avg(abs({{ realised }} - {{ predicted }})) as {{ prefix }}mae,
    sqrt(avg(power({{ realised }} - {{ predicted }}, 2))) as {{ prefix }}rmse,
    1 - sum({{ predicted }}) / nullif(sum({{ realised }}), 0) as {{ prefix }}loss_shortfall
{%- endmacro %}
