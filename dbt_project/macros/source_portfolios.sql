{# The portfolios of `format: dbt`. `lgd build` writes this macro from lgd.yml: a `var` could be overridden. #}
{% macro source_portfolios() %}{{ return([]) }}{% endmacro %}
