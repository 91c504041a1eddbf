{{ config(materialized="view") }}

-- Two branches, so that a portfolio without `segment_by` does not pay for its drivers.
{%- for condition, segment in {"is null": "loans.segment", "is not null": "loans.drivers[settings.segment_by]"}.items() %}
    select loans.portfolio, loans.loan_id, loans.entity, {{ segment }} as segment, loans.origination_date
    from {{ ref("loans") }} as loans
    inner join {{ source("landing", "settings") }} as settings on loans.portfolio = settings.portfolio
    where settings.segment_by {{ condition }}
    {{ "union all" if not loop.last }}
{%- endfor %}
