-- Every flow that enters an episode's loss: recoveries positive, costs and drawings negative.
-- A balance is first seen in a month in which it changes, so the other months need no sorting.
with changes as (
    select
        episode_id,
        balances.months_in_default,
        balances.fall,
        episodes.rules,
        row_number() over (
            partition by episode_id, round(balances.balance, 2) order by balances.months_in_default
        ) > 1 as is_earlier_balance
    from {{ ref("int_episode_balances") }} as balances
    inner join {{ ref("int_episodes") }} as episodes using (episode_id)
    where episodes.payments = 'balances' and not episodes.is_register and coalesce(balances.fall <> 0, true)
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
    from changes
    where fall <> 0 and (rules = 'study' or (fall > 0 and not is_earlier_balance))

    union all

    -- Paragraph 135: a cure recovers what is still owed.
    select
        episode_id,
        balances.months_in_default,
        'recovery' as kind,
        case when episodes.outcome = 'cured' then 'cure' else 'closing_balance' end as origin,
        balances.balance as amount
    from {{ ref("int_episode_balances") }} as balances
    inner join {{ ref("int_episodes") }} as episodes using (episode_id)
    where
        balances.months_in_default = episodes.duration_months
        and (episodes.outcome = 'cured' or (episodes.outcome = 'repaid' and episodes.payments = 'balances'))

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
