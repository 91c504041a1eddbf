{# `greatest(0, null)` is 0, which would turn an unknown loss into none. These keep it unknown. #}

{% macro at_least(value, bound) -%}
    case when {{ value }} < {{ bound }} then {{ bound }} else {{ value }} end
{%- endmacro %}

{% macro at_most(value, bound) -%}
    case when {{ value }} > {{ bound }} then {{ bound }} else {{ value }} end
{%- endmacro %}

{% macro discount_factor(rate, months) -%}
    case when {{ months }} = 0 then 1 else power(1 + {{ rate }}, -({{ months }}) / cast(12 as double)) end
{%- endmacro %}

{# EBA/GL/2019/03, paragraph 36: an add-on that was not observed takes no estimate past the cap. #}
{% macro capped_add_on(estimate, add_on, settings) -%}
    greatest(0, least({{ add_on }}, {{ settings }}.downturn_fallback_cap - {{ estimate }}))
{%- endmacro %}

{# Paragraphs 140 and 141. `net_recoveries` are net of all drawings, and `drawn` are those that raise the exposure. #}
{% macro loss_rate(claim, net_recoveries, drawn) -%}
    ({{ claim }} - ({{ net_recoveries }})) / nullif({{ claim }} + ({{ drawn }}), 0)
{%- endmacro %}

{# Paragraph 179: ELBE applies to the claim, and what is written off has been lost already. #}
{% macro expected_loss(elbe, balance, written_off) -%}
    {{ at_least(elbe ~ " * (" ~ balance ~ " + " ~ written_off ~ ") - " ~ written_off, 0) }}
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

{# A series made stationary. The logarithm of a value that is not positive is unknown. #}
{% macro transformed(transform, value, previous) -%}
    case {{ transform }}
        when 'level' then {{ value }}
        when 'log_diff' then ln(case when {{ value }} > 0 and {{ previous }} > 0 then {{ value }} / {{ previous }} end)
        else {{ value }} - {{ previous }}
    end
{%- endmacro %}

{# A rate of 0 or 1 has no logit, so it is moved in by `margin`. A value outside them is no rate. #}
{% macro logit(rate, margin="0.0001") -%}
    case
        when {{ rate }} > 0 and {{ rate }} < 1 then ln({{ rate }} / (1 - {{ rate }}))
        when {{ rate }} in (0, 1) then (1 - 2 * {{ rate }}) * ln({{ margin }} / (1 - {{ margin }}))
    end
{%- endmacro %}

{% macro shifted_rate(rate, logit_shift) -%}
    {{ rate }} / ({{ rate }} + (1 - {{ rate }}) * exp(-{{ logit_shift }}))
{%- endmacro %}

{# A total that left out an unknown part would pass for the whole. #}
{% macro complete_sum(value) -%}
    case when count({{ value }}) = count(*) then sum({{ value }}) end
{%- endmacro %}

{# 0 for a value up to the first of the rising `bounds`, 1 up to the second, and so on. #}
{% macro band_of(value, bounds) -%}
    case {% for bound in bounds %}when {{ value }} <= {{ bound }} then {{ loop.index0 }} {% endfor -%}
    when {{ value }} is not null then {{ bounds | length }} end
{%- endmacro %}

{% macro cumulative_hazard(pd) -%}
    (-ln({{ at_least("1 - " ~ pd, "1e-12") }}))
{%- endmacro %}
