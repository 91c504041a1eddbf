-- Publishing adds the loans of earlier months that the files no longer have.
{%- set taken = ["loan_key", "loan_id", "portfolio", "entity", "segment", "origination_year", "is_in_files"] %}
{%- set rules = source("landing", "loan_column_rules") %}
with known as (
    select portfolio, loan_id from {{ ref("loans") }}
    union
    select portfolio, loan_id from {{ ref("int_loan_summaries") }}
    union
    select portfolio, loan_id from {{ ref("int_defaulted_loans") }}
)

select
    {{ loan_columns() }},
    portfolio,
    coalesce(listed.entity, '(none)') as entity,
    coalesce(listed.segment, '(none)') as segment,
    cast(year(listed.origination_date) as integer) as origination_year,
    true as is_in_files
    {{ loan_attributes(ref("loans"), rules, taken) }}  -- noqa: LT02
from known
left join {{ ref("int_loan_segments") }} as listed using (portfolio, loan_id)
left join {{ ref("loans") }} as loans using (portfolio, loan_id)  -- noqa: AL05
order by portfolio, loan_id
