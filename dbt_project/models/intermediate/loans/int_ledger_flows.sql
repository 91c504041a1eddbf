-- Each known flow of a loan that defaulted, with its episode and whether it counts towards the loss.
with flows as (
    select
        cash_flows.*,
        case when cash_flows.kind = 'recovery' then cash_flows.amount else -cash_flows.amount end as signed_amount
    from {{ ref("cash_flows") }} as cash_flows
    inner join {{ ref("int_portfolios") }} as portfolios on cash_flows.portfolio = portfolios.portfolio
    where cash_flows.date <= portfolios.as_of_month
)

select
    episodes.episode_id,
    flows.portfolio,
    flows.loan_id,
    {{ months_apart("episodes.default_month", "flows.date") }} as months_in_default,
    flows.kind,
    flows.signed_amount as amount,
    case
        when flows.date < episodes.default_month then 'before_default'
        when episodes.outcome = 'cured' and flows.date > episodes.end_month then 'after_cure'
        when
            flows.date = episodes.default_month and not episodes.is_register
            and (episodes.duration_months > 0 or episodes.outcome = 'open')
            then 'in_default_balance'
        -- Here `repaid` pays the closing balance, and this is the same money.
        when
            episodes.payments = 'balances' and episodes.outcome = 'repaid'
            and flows.kind = 'recovery' and flows.date = episodes.end_month
            then 'in_closing_balance'
        -- Paragraph 157: flows after a closure count too, at their own month.
        else 'counted'
    end as treatment
from flows
inner join {{ ref("int_episodes") }} as episodes
    on flows.portfolio = episodes.portfolio and flows.loan_id = episodes.loan_id
where
    (flows.date >= episodes.default_month or episodes.episode_number = 1)
    and (flows.date < episodes.next_default_month or episodes.next_default_month is null)
