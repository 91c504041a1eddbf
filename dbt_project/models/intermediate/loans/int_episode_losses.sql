-- Each episode's realised LGD, or the first reason why it has none.
with flows as (
    select
        flows.episode_id,
        sum(case when flows.kind = 'recovery' then flows.amount else 0 end) as recoveries,
        sum(case when flows.kind <> 'recovery' then -flows.amount else 0 end) as outlays,
        sum(flows.discounted_amount) as discounted_net_recoveries,
        bool_or(flows.amount is null) as has_unknown_amount,
        bool_or(
            flows.origin = 'ledger' and flows.kind = 'recovery' and flows.months_in_default >= episodes.duration_months
        ) as has_proceeds
    from {{ ref("int_episode_flows") }} as flows
    inner join {{ ref("int_episodes") }} as episodes on flows.episode_id = episodes.episode_id
    group by flows.episode_id
),

residuals as (
    select
        episode_id,
        min(months.residual_lgd) as lowest,
        max(months.residual_lgd) as highest
    from {{ ref("int_episode_months") }} as months
    inner join {{ ref("int_episodes") }} as episodes using (episode_id)
    where episodes.rules = 'study'
    group by episode_id
),

judged as (
    select
        episodes.*,
        coalesce(flows.recoveries, 0) as recoveries,
        coalesce(flows.outlays, 0) as outlays,
        coalesce(flows.discounted_net_recoveries, 0) as discounted_net_recoveries,
        -- In the order of the seed `exclusion_steps`.
        case
            when episodes.rules = 'study' and episodes.is_loss_before_90_days then 'never_90_days'
            when episodes.outcome = 'removed' or (episodes.rules = 'study' and episodes.was_removed) then 'removed'
            when episodes.rules = 'study' and episodes.was_modified then 'modified'
            when episodes.rules = 'study' and episodes.was_deferred then 'deferred'
            when episodes.ead <= 0 then 'zero_ead'
            when episodes.ead is null then 'unknown_ead'
            when episodes.rules = 'study' and episodes.is_unsold_foreclosure then 'unsold_foreclosure'
            when
                flows.has_unknown_amount
                or (
                    episodes.payments = 'balances' and episodes.outcome = 'liquidated'
                    and not coalesce(flows.has_proceeds, false)
                )
                then 'unreported_proceeds'
            when episodes.discount_rate is null then 'no_discount_rate'
            when
                episodes.rules = 'study'
                and (
                    residuals.lowest < portfolios.study_min_residual_lgd
                    or residuals.highest > portfolios.study_max_residual_lgd
                )
                then 'residual_out_of_range'
        end as exclusion_reason
    from {{ ref("int_episodes") }} as episodes
    inner join {{ ref("int_portfolios") }} as portfolios on episodes.portfolio = portfolios.portfolio
    left join flows on episodes.episode_id = flows.episode_id
    left join residuals on episodes.episode_id = residuals.episode_id
)

select
    *,
    case when outcome <> 'open' and exclusion_reason is null then 1 - discounted_net_recoveries / ead end
        as realised_lgd
from judged
