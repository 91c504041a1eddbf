with flows as (
    select
        cash_flows.*,
        {{ is_known("cash_flows.date", "settings.requested_as_of") }} as is_known
    from {{ ref("cash_flows") }} as cash_flows
    inner join {{ source("landing", "settings") }} as settings on cash_flows.portfolio = settings.portfolio
)

select
    portfolio,
    loan_id,
    kind,
    min(source_file) as source_file,
    count(*) as source_rows,
    count(*) filter (where is_known) as known_source_rows,
    sum(amount) filter (where is_known) as amount,
    min(date) filter (where is_known) as first_month,
    max(date) filter (where is_known) as last_month
from flows
group by portfolio, loan_id, kind
