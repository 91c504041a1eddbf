-- Every flow that enters an episode's loss: recoveries positive, costs and drawings negative.
with episodes as (
    select
        episodes.*,
        portfolios.indirect_cost_rate,
        coalesce(portfolios.drawings = 'in_ead', false) as has_drawings_in_ead
    from {{ ref("int_episodes") }} as episodes
    inner join {{ ref("int_portfolios") }} as portfolios on episodes.portfolio = portfolios.portfolio
),

flows as (
    select episode_id, months_in_default, kind, 'ledger' as origin, amount
    from {{ ref("int_ledger_flows") }}
    where treatment = 'counted'

    union all

    select episode_id, months_in_default, kind, origin, amount from {{ ref("int_inferred_flows") }}

    union all

    -- Paragraph 135: a cure recovers what is still owed.
    select
        episode_id, balances.months_in_default, 'recovery',
        case when episodes.outcome = 'cured' then 'cure' else 'closing_balance' end, balances.balance
    from {{ ref("int_episode_balances") }} as balances
    inner join episodes using (episode_id)
    where
        balances.months_in_default = episodes.duration_months
        and (episodes.outcome = 'cured' or episodes.pays_closing_balance)

    union all

    -- Paragraph 146. Each month in default costs a share of the balance that it began with.
    select
        episode_id,
        balances.months_in_default + 1,
        'cost',
        'indirect_cost',
        -balances.balance * episodes.indirect_cost_rate / 12
    from {{ ref("int_episode_balances") }} as balances
    inner join episodes using (episode_id)
    where
        episodes.indirect_cost_rate > 0
        and balances.months_in_default < episodes.duration_months
        and balances.balance > 0

    union all

    select episode_id, duration_months, 'cost', 'accrued_interest', -accrued_interest
    from episodes
    where rules = 'study' and outcome in ('liquidated', 'sold') and accrued_interest <> 0
)

select
    flows.*,
    flows.amount * {{ discount_factor("episodes.discount_rate", "flows.months_in_default") }} as discounted_amount,
    -- Paragraph 140.
    flows.kind = 'drawing' and episodes.has_drawings_in_ead as is_in_ead
from flows
inner join episodes on flows.episode_id = episodes.episode_id
