{# What collateral is worth at `month_number`, as a share of its value at `valued_number`. It needs the joins below. #}
{% macro collateral_change(loans, settings) -%}
    coalesce(today.value / at_valuation.value, 1)
    * power(
        1 - {{ settings }}.collateral_depreciation,
        greatest({{ loans }}.month_number - {{ loans }}.valued_number, 0) / 12
    )
{%- endmacro %}

{# Before an index starts it stands at its first value, and after it ends at its last. #}
{% macro join_collateral_prices(loans, settings) -%}
    {%- for name, month in {"today": "month_number", "at_valuation": "valued_number"}.items() %}
        asof left join (
            select
                series,
                case when month = min(month) over (partition by series) then 0 else {{ month_number("month") }} end
                    as month_number,
                value
            from {{ ref("int_macro_months") }}
            where value > 0
        ) as {{ name }}
            on
                {{ settings }}.collateral_index = {{ name }}.series
                and {{ loans }}.{{ month }} >= {{ name }}.month_number
    {%- endfor %}
{%- endmacro %}
