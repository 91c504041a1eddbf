with episodes as (
    select * from {{ ref("int_episode_losses") }}
),

-- One row per episode and each check that it trips.
flagged as (
    select
        episodes.portfolio,
        episodes.loan_id,
        unnest([
            case when episodes.is_stale then 'stale_episode' end,
            case when episodes.is_provisional_cure then 'provisional_cure' end,
            case when episodes.is_rate_carried then 'reference_rate_carried' end,
            case
                when episodes.exclusion_reason in ('no_discount_rate', 'unreported_proceeds')
                    then episodes.exclusion_reason
                when episodes.exclusion_reason in ('zero_ead', 'unknown_ead') then 'no_ead'
                when episodes.exclusion_reason is not null then 'excluded_episode'
            end,
            case when episodes.realised_lgd not between -0.5 and 2 then 'extreme_lgd' end,
            case when episodes.outcome = 'repaid' and episodes.recoveries < 0.5 * episodes.ead then 'repaid_short' end,
            case
                when not episodes.has_loan_row and portfolios.format in ('freddie_mac', 'fannie_mae')
                    then 'no_origination_row'
            end
        ]) as check_name
    from episodes
    inner join {{ ref("int_portfolios") }} as portfolios on episodes.portfolio = portfolios.portfolio
)

select portfolio, check_name, loan_id as example from flagged
where check_name is not null

union all

select portfolio, 'no_defaults', null from {{ ref("int_portfolios") }}
where portfolio not in (select episodes.portfolio from episodes)

union all

select portfolio, 'rates_too_small', cast(median(contract_rate) as varchar) from episodes
where contract_rate > 0
group by portfolio
having median(contract_rate) < 0.003

union all

select portfolio, 'segments_differ_in_case', min(segment) || ', ' || max(segment) from episodes
group by portfolio, lower(segment)
having count(distinct segment) > 1

union all

select distinct flows.portfolio, 'recovery_before_closure', flows.loan_id
from {{ ref("int_ledger_flows") }} as flows
inner join episodes on flows.episode_id = episodes.episode_id
where
    episodes.payments = 'balances' and not episodes.is_register and flows.treatment = 'counted'
    and flows.kind = 'recovery' and (flows.months_in_default < episodes.duration_months or episodes.outcome = 'cured')
