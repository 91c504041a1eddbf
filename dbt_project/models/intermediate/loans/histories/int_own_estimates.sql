{{ config(meta={"role": "today"}) }}

-- The lender's estimates, under the id by which the marts know each loan. The latest of a chain of ids speaks for it.
select
    own.portfolio,
    own.source_file,
    coalesce(members.history_id, own.loan_id) as loan_id,
    case when own.loan_id is null then own.segment end as segment,
    case when own.loan_id is null then own.rating end as rating,
    own.scenario,
    coalesce(own.horizon_months, 12) as horizon_months,
    own.pd,
    own.lgd,
    own.ead * coalesce(members.share, 1) as ead,
    coalesce(own.purpose, 'provision') as purpose
from {{ ref("own_estimates") }} as own
left join {{ ref("int_history_members") }} as members
    on own.portfolio = members.portfolio and own.loan_id = members.loan_id
where not coalesce(members.is_replaced, false)
