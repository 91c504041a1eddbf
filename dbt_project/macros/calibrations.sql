{# The refusal of a book that the approved parameters do not describe. #}
{% macro misfit(portfolio, problem) -%}
    'portfolio `' || {{ portfolio }} || '`: ' || {{ problem }} || '. The calibration cannot be applied. Mend the '
    || 'input or, if it is right, take `calibration` out of lgd.yml, build, and approve that run under a new name.'
{%- endmacro %}
