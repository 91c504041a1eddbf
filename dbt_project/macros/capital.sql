{# CRR articles 153 and 154: the risk weight of a loan in default. #}
{% macro risk_weight_in_default(lgd_in_default, elbe) -%}
    {{ at_least("12.5 * (" ~ lgd_in_default ~ " - " ~ elbe ~ ")", 0) }}
{%- endmacro %}
