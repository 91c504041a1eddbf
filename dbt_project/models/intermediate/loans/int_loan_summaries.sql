-- The one pass over every loan-month. All that follows reads only the loans that defaulted.
with months as (
    select
        loan_months.*,
        {{ is_known("loan_months.month", "settings.requested_as_of") }} as is_known,
        {{ is_default_month("loan_months", "settings") }} as is_default_month
    from {{ ref("loan_months") }} as loan_months
    inner join {{ source("landing", "settings") }} as settings on loan_months.portfolio = settings.portfolio
)

select
    portfolio,
    loan_id,
    count(source_file) as source_rows,
    count(source_file) filter (where is_known) as known_source_rows,
    count(*) filter (where is_known) as known_rows,
    count(*) filter (where is_known) - count(distinct month) filter (where is_known) as repeated_months,
    min(month) filter (where is_known) as first_month,
    max(month) filter (where is_known) as last_month,
    min(month) filter (where is_known and closure is not null) as closure_month,
    bool_or(is_known and is_default_month) as has_defaulted
from months
group by portfolio, loan_id
