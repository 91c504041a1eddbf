with episodes as (
    select * from {{ ref("int_episode_losses") }}
),

expected as (
    select portfolio from {{ ref("stg_landing__panel_files") }}
    where expects_loan_rows
),

-- One row per episode and each check that it trips.
flagged as (
    select
        episodes.portfolio,
        episodes.loan_id,
        episodes.ead,
        unnest([
            case when episodes.is_stale then 'stale_episode' end,
            case when episodes.is_provisional_cure then 'provisional_cure' end,
            case when episodes.is_rate_carried then 'reference_rate_carried' end,
            case
                when episodes.exclusion_reason in ('no_discount_rate', 'unreported_proceeds', 'zero_balance')
                    then episodes.exclusion_reason
                when episodes.exclusion_reason in ('zero_ead', 'unknown_ead') then 'no_ead'
                when episodes.exclusion_reason <> 'start_unobserved' then 'excluded_episode'
            end,
            case when episodes.months_before_data is not null then 'default_before_history' end,
            case when episodes.closure_basis <> 'unknown' then 'closure_inferred' end,
            case
                when episodes.lacks_proceeds and portfolios.missing_proceeds = 'zero' then 'proceeds_taken_as_zero'
            end,
            case when episodes.outcome = 'removed' and episodes.proceeds > 0 then 'removed_with_proceeds' end,
            case when portfolios.drawings is null and episodes.drawings > 0.25 * episodes.ead then 'large_drawings' end,
            case
                when
                    episodes.was_modified
                    and portfolios.restructured_probation_months > 0
                    and portfolios.default_basis <> 'flag'
                    then 'restructured'
            end,
            case when episodes.realised_lgd not between -0.5 and 2 then 'extreme_lgd' end,
            case
                when
                    episodes.outcome = 'repaid' and episodes.recoveries + episodes.written_off < 0.5 * episodes.ead
                    then 'repaid_short'
            end,
            case
                when not episodes.has_loan_row and episodes.portfolio in (select expected.portfolio from expected)
                    then 'no_origination_row'
            end
        ]) as check_name
    from episodes
    inner join {{ ref("int_portfolios") }} as portfolios on episodes.portfolio = portfolios.portfolio
)

select portfolio, check_name, loan_id as example, ead as exposure from flagged
where check_name is not null

union all

select portfolio, 'no_defaults', 'up to ' || coalesce(strftime(as_of_month, '%Y-%m'), 'now'), null
from {{ ref("int_portfolios") }}
where portfolio not in (select episodes.portfolio from episodes)

union all

select portfolio, 'rates_too_small', cast(median(contract_rate) as varchar), sum(ead) from episodes
where contract_rate > 0
group by portfolio
having median(contract_rate) < 0.003

union all

select portfolio, 'segments_differ_in_case', min(segment) || ', ' || max(segment), sum(ead) from episodes
group by portfolio, lower(segment)
having count(distinct segment) > 1

union all

select flows.portfolio, 'recovery_before_closure', flows.loan_id, sum(flows.amount)
from {{ ref("int_ledger_flows") }} as flows
inner join episodes on flows.episode_id = episodes.episode_id
inner join {{ ref("int_portfolios") }} as portfolios on episodes.portfolio = portfolios.portfolio
where
    episodes.payments = 'balances' and portfolios.has_panel and flows.treatment = 'counted'
    and flows.kind = 'recovery' and (not flows.is_closing or episodes.outcome = 'cured')
group by flows.portfolio, flows.loan_id
