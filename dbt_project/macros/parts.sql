{# The parts of this build. Plain dbt builds them all. #}
{% macro built_parts() -%}
    {{ return(env_var("LGD_PARTS", "realised,in_default,survival,stress,default_rates,network,projection,capital,scenarios").split(",")) }}
{%- endmacro %}
