select
    portfolio,
    coalesce(members.history_id, loan_id) as loan_id,
    months.balance * coalesce(members.share, 1) as balance,
    coalesce(months.month >= members.hand_over_month, false) as is_handed_over,
    coalesce(listed.entity, '(none)') as entity,
    coalesce(listed.segment, '(none)') as segment,
    months.reported_ecl * coalesce(members.share, 1) as reported_ecl,
    months.reported_stage
from {{ ref("loan_months") }} as months
inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
left join {{ ref("int_history_members") }} as members using (portfolio, loan_id)
left join {{ ref("int_loan_segments") }} as listed using (portfolio, loan_id)
where months.month = portfolios.last_panel_month and months.closure is null
