with loans as (
    select portfolio, loan_id, min(month) as month
    from (
        select portfolio, loan_id, default_month as month from {{ ref("int_episodes") }}
        union all
        select portfolio, loan_id, first_month from {{ ref("int_flow_summaries") }}
        where kind = 'write_off'
    ) as events
    group by portfolio, loan_id
)

select
    portfolio,
    loan_id,
    coalesce(listed.segment, '(none)') as segment,
    coalesce(listed.entity, '(none)') as entity,
    listed.origination_date,
    coalesce(summaries.first_month, loans.month) as first_month
from loans
left join {{ ref("int_loan_segments") }} as listed using (portfolio, loan_id)
left join {{ ref("int_loan_summaries") }} as summaries using (portfolio, loan_id)
