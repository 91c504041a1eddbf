-- The accounting loss at each closure for which the lender reports one, worked from our inputs.
with closings as (
    select
        loan_months.*,
        portfolios.step_months,
        {{ month_number("loan_months.month") }} as month_number
    from {{ ref("int_history_months") }} as loan_months
    inner join {{ ref("int_portfolios") }} as portfolios on loan_months.portfolio = portfolios.portfolio
    -- A loan closes once. Some lenders repeat its closing row in every later snapshot.
    inner join {{ ref("int_loan_summaries") }} as loans
        on
            loan_months.portfolio = loans.portfolio and loan_months.loan_id = loans.loan_id
            and loan_months.month = loans.closure_month
    where
        loan_months.closure is not null and loan_months.reported_loss is not null
        and loan_months.month <= portfolios.as_of_month
),

-- Proceeds that were worked out from the reported loss cannot check it.
implied as (
    select episodes.portfolio, episodes.loan_id
    from {{ ref("int_episode_flows") }} as flows
    inner join {{ ref("int_episodes") }} as episodes on flows.episode_id = episodes.episode_id
    where flows.origin = 'reported_loss'
),

flows as (
    select
        portfolio,
        loan_id,
        sum(case when cash_flows.kind = 'recovery' then cash_flows.amount else 0 end) as recoveries,
        sum(case when cash_flows.kind = 'cost' then cash_flows.amount else 0 end) as costs,
        bool_or(cash_flows.amount is null) as has_unknown_amount
    from {{ ref("int_ledger") }} as cash_flows
    inner join closings using (portfolio, loan_id)
    where closings.month_number - {{ month_number("cash_flows.date") }} between 0 and closings.step_months - 1
    group by portfolio, loan_id
)

select
    portfolio,
    loan_id,
    closings.month as closing_month,
    coalesce(months.balance, closings.balance) as balance,
    closings.accrued_interest,
    coalesce(flows.costs, 0) as costs,
    case when not coalesce(flows.has_unknown_amount, false) then coalesce(flows.recoveries, 0) end as recoveries,
    closings.reported_loss
from closings
anti join implied using (portfolio, loan_id)
left join {{ ref("int_defaulted_loans") }} using (portfolio, loan_id)
left join {{ ref("int_default_loan_months") }} as months using (loan_number, month_number)
left join flows using (portfolio, loan_id)
where closings.closure in ('liquidated', 'sold')
