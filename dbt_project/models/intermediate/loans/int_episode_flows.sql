-- Every flow that enters an episode's loss: recoveries positive, costs and drawings negative.
with balances as (
    select
        balances.*,
        episodes.outcome,
        episodes.rules,
        episodes.payments,
        episodes.is_register,
        balances.months_in_default = episodes.duration_months as is_end,
        lag(balances.balance) over (
            partition by balances.episode_id order by balances.months_in_default
        ) - balances.balance as fall,
        row_number() over (
            partition by balances.episode_id, round(balances.balance, 2) order by balances.months_in_default
        ) > 1 as is_earlier_balance
    from {{ ref("int_episode_balances") }} as balances
    inner join {{ ref("int_episodes") }} as episodes on balances.episode_id = episodes.episode_id
),

flows as (
    select
        episode_id,
        months_in_default,
        kind,
        'ledger' as origin,
        amount
    from {{ ref("int_ledger_flows") }}
    where treatment = 'counted'

    union all

    -- Paragraphs 137 and 138: a rise is capitalised arrears, and a fall that undoes it is no payment.
    select
        episode_id,
        months_in_default,
        case when fall > 0 then 'recovery' else 'drawing' end as kind,
        'balance_change' as origin,
        fall as amount
    from balances
    where
        payments = 'balances' and not is_register and fall <> 0
        and (rules = 'study' or (fall > 0 and not is_earlier_balance))

    union all

    -- Paragraph 135: a cure recovers what is still owed.
    select
        episode_id,
        months_in_default,
        'recovery' as kind,
        case when outcome = 'cured' then 'cure' else 'closing_balance' end as origin,
        balance as amount
    from balances
    where is_end and (outcome = 'cured' or (outcome = 'repaid' and payments = 'balances'))

    union all

    select
        episode_id,
        duration_months as months_in_default,
        'cost' as kind,
        'accrued_interest' as origin,
        -accrued_interest as amount
    from {{ ref("int_episodes") }}
    where rules = 'study' and outcome = 'liquidated' and accrued_interest <> 0
)

select
    flows.*,
    flows.amount * {{ discount_factor("episodes.discount_rate", "flows.months_in_default") }} as discounted_amount
from flows
inner join {{ ref("int_episodes") }} as episodes on flows.episode_id = episodes.episode_id
