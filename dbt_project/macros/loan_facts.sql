{# The rows of `periods`, which come from int_loan_periods, with what `loans` says of each. #}
{% macro with_loan_facts(periods) -%}
    select
        periods.*,
        {{ month_number("loans.origination_date") }} as origination_number,
        {{ month_number("loans.maturity_date") }} as maturity_number,
        coalesce(periods.revalued_at, loans.collateral_value) as collateral_value,
        coalesce(periods.revalued_number, {{ month_number("loans.origination_date") }}, periods.month_number)
            as valued_number,
        coalesce(periods.stated_rating, loans.rating) as rating,
        loans.rating as first_rating,
        loans.drivers
    from {{ periods }} as periods
    left join {{ ref("loans") }} as loans on periods.portfolio = loans.portfolio and periods.loan_id = loans.loan_id
{%- endmacro %}

{# What a panel's row says that the collateral is worth. #}
{% macro stated_collateral(months) -%}
    case
        when {{ months }}.collateral_value is not null then {{ months }}.collateral_value
        when {{ months }}.current_ltv > 0 and {{ months }}.balance > 0 then {{ months }}.balance / {{ months }}.current_ltv
    end
{%- endmacro %}

{# 0 is current, 1 is 1 to 29 days late, 2 is 30 to 59, and so on to 7, which is 180 or more. #}
{% macro arrears_bucket(days) -%}
    case when {{ days }} > 0 then cast(least(floor({{ days }} / 30) + 1, 7) as integer) else 0 end
{%- endmacro %}

{% macro bucket_name(bucket) -%}
    case {{ bucket }}
        when 0 then 'current'
        when 7 then '180 days or more'
        else format('{} to {} days', greatest(30 * {{ bucket }} - 30, 1), 30 * {{ bucket }} - 1)
    end
{%- endmacro %}
