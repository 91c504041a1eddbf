select
    portfolio,
    loan_id,
    {{ month_number("flows.date") }} as month_number,
    sum(case when flows.kind = 'write_off' then flows.amount end) as written_off,
    sum(case when flows.kind = 'recovery' then flows.amount end) as received
from {{ ref("int_ledger") }} as flows
inner join {{ ref("int_ledger_loans") }} using (portfolio, loan_id)
where flows.is_known and flows.kind in ('write_off', 'recovery')
group by portfolio, loan_id, flows.date
