{{ config(materialized="fresh_view") }}

-- Two branches, so that a portfolio without `segment_by` does not pay for its drivers.
{%- set segments = {"is null": "loans.segment", "is not null": "loans.drivers[settings.segment_by]"} %}
{%- for condition, segment in segments.items() %}
    select
        loans.portfolio,
        loans.loan_id,
        loans.entity,
        {{ segment }} as segment,
        loans.origination_date,
        loans.is_revolving,
        loans.obligor_id,
        loans.collateral_value,
        loans.maturity_date,
        loans.interest_rate,
        loans.currency,
        true as is_listed
    from {{ ref("loans") }} as loans
    inner join {{ source("landing", "settings") }} as settings on loans.portfolio = settings.portfolio
    where settings.segment_by {{ condition }}
    {{ "union all" if not loop.last }}
{%- endfor %}
