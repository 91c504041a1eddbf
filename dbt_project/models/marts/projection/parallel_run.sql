with reported as (
    select
        portfolio,
        loan_id,
        min(segment) as segment,
        sum(reported_ecl) as reported_ecl,
        max(reported_stage) as reported_stage
    from {{ ref("int_last_snapshot") }}
    where not is_handed_over and coalesce(reported_ecl, reported_stage) is not null
    group by portfolio, loan_id
)

select
    portfolio,
    loan_id,
    coalesce(losses.segment, reported.segment) as segment,
    losses.balance,
    losses.stage,
    reported.reported_stage,
    losses.stage_reason,
    losses.ecl,
    reported.reported_ecl,
    losses.ecl - reported.reported_ecl as difference
from (from {{ ref("expected_credit_losses") }} semi join reported using (portfolio)) as losses
full join reported using (portfolio, loan_id)
order by portfolio, loan_id
