-- Each month in which a loan is still in default, with the loss on its claim then (paragraphs 178 and 179).
with monthly_flows as (
    select
        episode_id,
        months_in_default,
        sum(discounted_amount) as discounted_amount,
        sum(case when is_in_ead then -discounted_amount else 0 end) as drawn
    from {{ ref("int_episode_flows") }}
    group by episode_id, months_in_default
),

totals as (
    select
        episode_id,
        sum(discounted_amount) as discounted_total,
        sum(drawn) as drawn_total
    from monthly_flows
    group by episode_id
),

months as (
    select
        episode_id,
        months_in_default,
        balances.days_past_due,
        balances.claim,
        balances.written_off,
        sum(coalesce(monthly_flows.discounted_amount, 0)) over so_far as discounted_so_far,
        sum(coalesce(monthly_flows.drawn, 0)) over so_far as drawn_so_far
    from {{ ref("int_episode_balances") }} as balances
    left join monthly_flows using (episode_id, months_in_default)
    window
        so_far as (partition by episode_id order by months_in_default rows between unbounded preceding and current row)
),

-- An episode that closes in its default month is seen as it stood before that month's flows.
valued as (
    select
        episode_id,
        months.months_in_default,
        months.days_past_due,
        episodes.outcome <> 'open' as is_closed,
        {{ discount_factor("episodes.discount_rate", "months.months_in_default") }} as factor,
        coalesce(totals.discounted_total, 0) as discounted_total,
        {%- for name, at_once in {
            "claim": "episodes.ead",
            "written_off": "episodes.ead - episodes.default_balance",
            "discounted_so_far": 0,
            "drawn_so_far": 0,
        }.items() %}
            case
                when episodes.outcome <> 'open' and episodes.duration_months = 0 then {{ at_once }}
                else months.{{ name }}
            end as {{ name }},
        {%- endfor %}
        coalesce(totals.drawn_total, 0) as drawn_total
    from months
    inner join {{ ref("int_episodes") }} as episodes using (episode_id)
    left join totals using (episode_id)
    where months.months_in_default < greatest(episodes.duration_months, 1) or episodes.outcome = 'open'
)

select
    episode_id,
    months_in_default,
    days_past_due,
    claim - written_off as balance,
    written_off,
    claim * factor as discounted_claim,
    discounted_so_far,
    drawn_so_far,
    case
        when is_closed and claim > 0
            then {{ loss_rate("claim * factor", "discounted_total - discounted_so_far", "drawn_total - drawn_so_far") }}
    end as residual_lgd
from valued
