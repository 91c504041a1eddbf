-- Each episode's realised LGD, or the first reason why it has none.
with flows as (
    select
        flows.episode_id,
        sum(case when flows.kind = 'recovery' then flows.amount else 0 end) as recoveries,
        sum(case when flows.kind <> 'recovery' then -flows.amount else 0 end) as outlays,
        sum(flows.discounted_amount) as discounted_net_recoveries,
        sum(case when flows.kind = 'drawing' then -flows.amount else 0 end) as drawings,
        sum(case when flows.is_in_ead then -flows.discounted_amount else 0 end) as drawings_in_ead,
        bool_or(flows.origin = 'reported_loss') as has_implied_proceeds,
        bool_or(flows.amount is null) as has_unknown_amount
    from {{ ref("int_episode_flows") }} as flows
    group by flows.episode_id
),

ledgers as (
    select
        episode_id,
        bool_or(kind = 'recovery' and is_closing) as has_proceeds,
        sum(case when kind = 'recovery' and is_closing then amount end) as proceeds,
        sum(case when kind = 'write_off' then -amount end) as written_off
    from {{ ref("int_ledger_flows") }}
    where treatment in ('counted', 'written_off')
    group by episode_id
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
        coalesce(flows.drawings, 0) as drawings,
        coalesce(flows.drawings_in_ead, 0) as drawings_in_ead,
        ledgers.proceeds,
        coalesce(ledgers.written_off, 0) as written_off,
        episodes.payments = 'balances' and episodes.outcome in ('liquidated', 'sold')
        and not coalesce(ledgers.has_proceeds, false) and not coalesce(flows.has_implied_proceeds, false)
        and coalesce(episodes.closure_basis, 'vanished') = 'vanished' as lacks_proceeds,
        -- In the order of the seed `exclusion_steps`.
        case
            when episodes.rules = 'study' and episodes.is_loss_before_90_days then 'never_90_days'
            when
                (episodes.outcome = 'removed' or (episodes.rules = 'study' and episodes.was_removed))
                and coalesce(episodes.closure_basis, '') <> 'unknown'
                then 'removed'
            when episodes.rules = 'study' and episodes.was_modified then 'modified'
            when episodes.rules = 'study' and episodes.was_deferred then 'deferred'
            when episodes.ead + coalesce(flows.drawings_in_ead, 0) <= 0 then 'zero_ead'
            when episodes.ead is null then 'unknown_ead'
            when episodes.rules = 'study' and episodes.is_unsold_foreclosure then 'unsold_foreclosure'
            when flows.has_unknown_amount or (lacks_proceeds and portfolios.missing_proceeds <> 'zero')
                then 'unreported_proceeds'
            when episodes.discount_rate is null then 'no_discount_rate'
            when
                episodes.rules = 'study'
                and (
                    residuals.lowest < portfolios.study_min_residual_lgd
                    or residuals.highest > portfolios.study_max_residual_lgd
                )
                then 'residual_out_of_range'
            when episodes.closure_basis = 'unknown' then 'zero_balance'
            when episodes.months_before_data is not null then 'start_unobserved'
        end as exclusion_reason
    from {{ ref("int_episodes") }} as episodes
    inner join {{ ref("int_portfolios") }} as portfolios on episodes.portfolio = portfolios.portfolio
    left join flows on episodes.episode_id = flows.episode_id
    left join ledgers on episodes.episode_id = ledgers.episode_id
    left join residuals on episodes.episode_id = residuals.episode_id
)

select
    *,
    case
        when outcome <> 'open' and exclusion_reason is null
            then {{ loss_rate("ead", "discounted_net_recoveries", "drawings_in_ead") }}
    end as realised_lgd
from judged
