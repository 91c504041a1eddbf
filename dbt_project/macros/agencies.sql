{# Both agencies count missed months. A negative count means that it is unknown. #}
{% macro agency_days_past_due(missed_months) -%}
    case when {{ missed_months }} >= 0 then 30 * {{ missed_months }} end
{%- endmacro %}

{# A liquidation always has a recovery row, whose amount is null while the proceeds are unreported. #}
{% macro agency_cash_flows(closings) -%}
    select portfolio, source_file, loan_id, closing_month as date, 'recovery' as kind, recoveries as amount
    from {{ closings }}
    where closure = 'liquidated'

    union all

    select portfolio, source_file, loan_id, closing_month as date, 'cost' as kind, costs as amount
    from {{ closings }}
    where closure is not null and costs <> 0
{%- endmacro %}
