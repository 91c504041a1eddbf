-- Each month in which a loan is still in default, with the loss on what it owes then (paragraph 178).
with monthly_flows as (
    select
        episode_id,
        months_in_default,
        sum(discounted_amount) as discounted_amount
    from {{ ref("int_episode_flows") }}
    group by episode_id, months_in_default
),

totals as (
    select
        episode_id,
        sum(discounted_amount) as discounted_total
    from monthly_flows
    group by episode_id
),

months as (
    select
        episode_id,
        months_in_default,
        balances.days_past_due,
        episodes.outcome,
        episodes.discount_rate,
        episodes.ead,
        balances.balance,
        episodes.outcome <> 'open' and episodes.duration_months = 0 as closes_at_default,
        coalesce(totals.discounted_total, 0) as discounted_total,
        sum(coalesce(monthly_flows.discounted_amount, 0)) over (
            partition by episode_id order by months_in_default rows between unbounded preceding and current row
        ) as discounted_so_far
    from {{ ref("int_episode_balances") }} as balances
    inner join {{ ref("int_episodes") }} as episodes using (episode_id)
    left join totals using (episode_id)
    left join monthly_flows using (episode_id, months_in_default)
    where months_in_default < greatest(episodes.duration_months, 1) or episodes.outcome = 'open'
),

-- An episode that closes in its default month is seen as it stood before that month's flows.
valued as (
    select
        episode_id,
        months_in_default,
        days_past_due,
        outcome,
        discounted_total,
        case when closes_at_default then ead else balance end as balance,
        case when closes_at_default then 0 else discounted_so_far end as discounted_so_far,
        case when closes_at_default then ead else balance end
        * {{ discount_factor("discount_rate", "months_in_default") }} as discounted_balance
    from months
)

select
    episode_id,
    months_in_default,
    days_past_due,
    balance,
    discounted_balance,
    discounted_so_far,
    case
        when outcome <> 'open' and discounted_balance > 0
            then 1 - (discounted_total - discounted_so_far) / discounted_balance
    end as residual_lgd
from valued
