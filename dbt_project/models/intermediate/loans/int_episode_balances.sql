-- The balance in every month from default to the episode's end, and in a panel its fall since the month before.
with panel_rows as (
    select
        episodes.episode_id,
        episodes.duration_months,
        cast(months.month_number - {{ month_number("episodes.default_month") }} as integer) as months_in_default,
        months.days_past_due,
        months.balance
    from {{ ref("int_default_loan_months") }} as months
    inner join {{ ref("int_episodes") }} as episodes on months.loan_number = episodes.loan_number
    where months.month between episodes.default_month and episodes.end_month
),

panel as (
    select
        episode_id,
        months_in_default,
        days_past_due,
        balance,
        (lag(balance) over episode) - balance as fall,
        coalesce((lead(months_in_default) over episode) - 1, duration_months) as held_until
    from panel_rows
    window episode as (partition by episode_id order by months_in_default)
),

register_months as (
    select
        episode_id,
        ead,
        {{ each_number(0, "duration_months") }} as months_in_default
    from {{ ref("int_episodes") }}
    where is_register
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

register as (
    select
        episode_id,
        months_in_default,
        register_months.ead,
        register_months.ead - sum(coalesce(repayments.amount, 0)) over (
            partition by episode_id order by months_in_default
        ) as balance
    from register_months
    left join repayments using (episode_id, months_in_default)
)

select episode_id, months_in_default, days_past_due, balance, fall from panel

union all

-- A month without a row keeps the balance before it.
select
    episode_id,
    {{ each_number("months_in_default + 1", "held_until") }} as months_in_default,
    null as days_past_due,
    balance,
    0 as fall
from panel
where held_until > months_in_default

union all

select
    episode_id,
    months_in_default,
    null as days_past_due,
    -- Payments in cents that sum to the EAD leave a rounding error, not a balance.
    case when balance > 1e-12 * ead then balance else 0 end as balance,
    null as fall
from register
