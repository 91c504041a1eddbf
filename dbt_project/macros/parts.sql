{# The parts of this build. Plain dbt builds them all. #}
{% macro built_parts() -%}
    {%- set every_part = "realised,in_default,survival,stress,default_rates,network,projection,capital,scenarios" -%}
    {{ return(env_var("LGD_PARTS", every_part).split(",")) }}
{%- endmacro %}
