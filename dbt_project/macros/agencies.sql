{# Both agencies count missed months. Letters and negative numbers mean that it is unknown. #}
{% macro agency_days_past_due(status) -%}
    case when try_cast({{ status }} as double) >= 0 then cast(30 * try_cast({{ status }} as double) as integer) end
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
