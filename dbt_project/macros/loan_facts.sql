{# The rows of `periods`, which come from int_loan_periods, with what `loans` says of each. #}
{% macro with_loan_facts(periods) -%}
    select
        periods.*,
        {{ month_number("loans.origination_date") }} as origination_number,
        coalesce(periods.revalued_at, loans.collateral_value) as collateral_value,
        coalesce(periods.revalued_number, {{ month_number("loans.origination_date") }}, periods.month_number)
            as valued_number,
        coalesce(periods.stated_rating, loans.rating) as rating,
        case when periods.is_revolving then periods.balance / nullif(periods.credit_limit, 0) end as utilisation,
        coalesce(loans.entity, '(none)') as entity,
        loans.rating as listed_rating,
        loans.collateral_value as first_collateral_value,
        loans.repayment,
        loans.balloon_amount,
        loans.instalment,
        loans.obligor_id,
        loans.exposure_class as own_class,
        loans.collateral_type,
        loans.annual_sales,
        loans.is_cancellable,
        {{ month_number("loans.interest_only_until") }} as interest_only_number,
        loans.drivers
    from {{ periods }} as periods
    left join {{ ref("loans") }} as loans on periods.portfolio = loans.portfolio and periods.loan_id = loans.loan_id
{%- endmacro %}

{#
    The months in which level payments would repay `balance`, if the next one repays `principal`. At a monthly `rate`
    of zero the principal is level too.
#}
{% macro months_to_repay(balance, principal, rate) -%}
    case
        when not {{ principal }} > 1e-9 * {{ balance }} then null
        when {{ rate }} > 1e-9 then ln(1 + {{ balance }} * {{ rate }} / ({{ principal }})) / ln(1 + {{ rate }})
        else {{ balance }} / ({{ principal }})
    end
{%- endmacro %}

{# The principal of the first of some level payments that together repay `amount`. #}
{% macro first_principal(amount, months, rate) -%}
    (({{ amount }}) * case
        when {{ rate }} > 1e-9 then {{ rate }} / (power(1 + {{ rate }}, {{ months }}) - 1)
        else 1 / cast({{ months }} as double)
    end)
{%- endmacro %}

{# What a panel's row says that the collateral is worth. #}
{% macro stated_collateral(months) -%}
    case
        when {{ months }}.collateral_value is not null then {{ months }}.collateral_value
        when {{ months }}.current_ltv > 0 and {{ months }}.balance > 0
            then {{ months }}.balance / {{ months }}.current_ltv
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

{# Whether a panel's row is up to date. A panel without days shows only whether it is in default. #}
{% macro is_on_time(months, loans) -%}
    coalesce(
        case
            when {{ loans }}.has_days then {{ months }}.days_past_due = 0
            else {{ loans }}.is_register or {{ months }}.is_default is not null
        end,
        false
    )
{%- endmacro %}

{# Late enough for stage 2. Where arrears are counted in whole months, 30 days stand for 30 to 59. #}
{% macro is_late(days, settings) -%}
    {{ days }} + case when {{ days }} > 0 and {{ settings }}.has_arrears_in_months then 1 else 0 end
    > {{ settings }}.stage_2_days_past_due
{%- endmacro %}
