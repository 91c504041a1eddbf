{{ config(materialized="fresh_view") }}

-- One ledger for each history. Paragraph 136: a hand-over is no payment and no drawing, even if it is booked as one.
with flows as (
    select
        flows.*,
        members.history_id,
        coalesce(members.share, 1) as share,
        coalesce(members.is_first_copy, true) as is_first_copy,
        case
            when flows.kind = 'recovery' and flows.date >= members.settled_from then members.booked_share_of_recoveries
            when flows.kind = 'drawing' and flows.date <= members.arrival_month then members.booked_share_of_drawings
            else 0
        end as hand_over_share
    from {{ ref("cash_flows") }} as flows
    left join {{ ref("int_history_members") }} as members
        on flows.portfolio = members.portfolio and flows.loan_id = members.loan_id
)

select
    flows.portfolio,
    case when flows.is_first_copy then flows.source_file end as source_file,
    coalesce(flows.history_id, flows.loan_id) as loan_id,
    flows.date,
    case when flows.hand_over_share > 1 - 1e-9 then 'hand_over' else flows.kind end as kind,
    flows.amount * flows.share * (1 - flows.hand_over_share) as amount,
    {{ is_known("flows.date", "settings.requested_as_of") }} as is_known
from flows
inner join {{ source("landing", "settings") }} as settings on flows.portfolio = settings.portfolio
