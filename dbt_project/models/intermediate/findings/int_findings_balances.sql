with episodes as (
    select
        episodes.*,
        portfolios.default_days_past_due,
        portfolios.books_drawings,
        portfolios.step_months as panel_step
    from {{ ref("int_episode_losses") }} as episodes
    inner join {{ ref("int_portfolios") }} as portfolios on episodes.portfolio = portfolios.portfolio
),

moves as (
    select
        episode_id,
        count(*) filter (where -claims.fall - coalesce(claims.interest, 0) > 0.01 * claims.claim) as rises,
        count(*) filter (where claims.fall > 0) as falls,
        bool_or(claims.fall < 0 and abs(claims.claim + claims.fall) < 0.005) as rises_from_zero,
        -- Without a ledger, only a loan that stays as late as before gives a write-off away.
        sum(claims.fall) filter (
            where claims.fall > 0.1 * episodes.ead
            and (episodes.payments = 'ledger' or claims.days_past_due >= episodes.default_days_past_due)
        ) as large_falls,
        max(claims.months_in_default) filter (where claims.fall > 0.1 * episodes.ead) as last_large_fall
    from {{ ref("int_panel_claims") }} as claims
    inner join episodes using (episode_id)
    where claims.is_open_row and claims.fall <> 0
    group by episode_id
),

ledgers as (
    select
        episode_id,
        sum(flows.amount) as paid
    from {{ ref("int_ledger_flows") }} as flows
    inner join moves using (episode_id)
    -- A payment may be booked a month late.
    where
        flows.treatment = 'counted' and flows.kind = 'recovery'
        and flows.months_in_default <= moves.last_large_fall + cast(not flows.is_closing as integer)
    group by episode_id
),

largest_claims as (
    select episode_id, max(months.balance + months.written_off) as claim
    from {{ ref("int_episode_months") }} as months
    inner join episodes using (episode_id)
    where episodes.written_off > 0
    group by episode_id
),

cures as (
    select episode_id, amount from {{ ref("int_episode_flows") }}
    where origin = 'cure'
),

judged as (
    select
        episodes.portfolio,
        episodes.loan_id,
        episodes.segment,
        episodes.ead,
        episodes.is_revolving is null and episodes.rules = 'eba' and not episodes.is_register
        and not episodes.was_modified and not episodes.was_deferred
        and (episodes.payments = 'balances' or not episodes.books_drawings) as may_revolve,
        may_revolve
        and coalesce((moves.rises >= 2 and moves.falls >= 1) or moves.rises_from_zero, false) as goes_both_ways,
        may_revolve
        and cures.amount
        > 1.05 * episodes.ead * (1 + coalesce(episodes.contract_rate, 0) * episodes.duration_months / 12)
            as cures_higher,
        not (episodes.payments = 'balances' and coalesce(episodes.is_revolving, false))
        and moves.large_falls - coalesce(ledgers.paid, 0) > 0.1 * episodes.ead as has_unexplained_fall,
        episodes.written_off > 1.01 * greatest(episodes.ead, largest_claims.claim) as is_over_written,
        episodes.written_off
    from episodes
    left join moves using (episode_id)
    left join ledgers using (episode_id)
    left join largest_claims using (episode_id)
    left join cures using (episode_id)
),

-- Among many loans a few will match by chance, so it takes a twentieth of those repaid.
repaid as (
    select
        episodes.portfolio,
        episodes.loan_id,
        episodes.ead,
        episodes.end_number + {{ each_number(0, "episodes.panel_step") }} as month_number,
        round(balances.balance) as balance,
        count(*) over (partition by episodes.portfolio) as repaid_episodes
    from episodes
    inner join {{ ref("int_episode_months") }} as balances
        on
            episodes.episode_id = balances.episode_id
            and greatest(episodes.duration_months - 1, 0) = balances.months_in_default
    where episodes.outcome in ('repaid', 'removed') and balances.balance > 0
),

successors as (
    select repaid.portfolio, repaid.loan_id || ' to ' || min(later.loan_id) as example, repaid.ead
    from repaid
    inner join {{ ref("int_loan_summaries") }} as later
        on
            repaid.portfolio = later.portfolio and repaid.month_number = {{ month_number("later.first_month") }}
            and repaid.balance = round(later.first_balance) and repaid.loan_id <> later.loan_id
    group by repaid.portfolio, repaid.loan_id, repaid.ead, repaid.repaid_episodes
    qualify count(*) over (partition by repaid.portfolio) >= 0.05 * repaid.repaid_episodes
)

select portfolio, 'balances_go_both_ways' as check_name, loan_id as example, ead as exposure from judged
qualify goes_both_ways and avg(cast(goes_both_ways as integer)) over (partition by portfolio, segment) >= 0.05

union all

select portfolio, 'cure_above_ead', loan_id, ead from judged
where cures_higher

union all

select portfolio, 'unexplained_fall', loan_id, ead from judged
where has_unexplained_fall

union all

select portfolio, case when is_over_written then 'write_off_above_claim' else 'written_down' end, loan_id, written_off
from judged
where written_off > 0

union all

select portfolio, 'may_be_refinanced', example, ead from successors

union all

select
    episodes.portfolio,
    case when flows.kind = 'drawing' then 'drawings_inferred' else 'interest_imputed' end,
    episodes.loan_id,
    abs(flows.amount)
from (
    select episode_id, kind, sum(amount) as amount
    from {{ ref("int_episode_flows") }}
    where origin = 'imputed_interest' or (origin = 'balance_change' and kind = 'drawing')
    group by all
) as flows
inner join episodes using (episode_id)
