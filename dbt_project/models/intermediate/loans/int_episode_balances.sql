-- The balance in every month from default to the episode's end, months without a row included.
with calendar as (
    select
        episode_id,
        portfolio,
        loan_id,
        ead,
        is_register,
        {{ month_number("default_month") }} as default_number,
        {{ each_number(0, "duration_months") }} as months_in_default
    from {{ ref("int_episodes") }}
),

-- Costs are the lender's, and leave the borrower's balance alone.
repayments as (
    select
        episode_id,
        months_in_default,
        sum(amount) as amount
    from {{ ref("int_ledger_flows") }}
    where treatment = 'counted' and kind <> 'cost'
    group by episode_id, months_in_default
),

joined as (
    select
        calendar.episode_id,
        calendar.months_in_default,
        calendar.is_register,
        months.days_past_due,
        {{ last_known("months.balance", "calendar.episode_id", "calendar.months_in_default") }} as panel_balance,
        calendar.ead - sum(coalesce(repayments.amount, 0)) over (
            partition by calendar.episode_id order by calendar.months_in_default
        ) as register_balance,
        calendar.ead
    from calendar
    left join {{ ref("int_default_loan_months") }} as months
        on
            calendar.portfolio = months.portfolio
            and calendar.loan_id = months.loan_id
            and calendar.default_number + calendar.months_in_default = months.month_number
    left join repayments
        on calendar.episode_id = repayments.episode_id and calendar.months_in_default = repayments.months_in_default
)

select
    episode_id,
    months_in_default,
    days_past_due,
    case
        when not is_register then panel_balance
        -- Payments in cents that sum to the EAD leave a rounding error, not a balance.
        when register_balance > 1e-12 * ead then register_balance
        else 0
    end as balance
from joined
