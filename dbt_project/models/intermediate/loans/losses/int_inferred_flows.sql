{{ config(materialized="fresh_view") }}

-- The flows that no ledger shows, read from the panel's balances.
with episodes as (
    select
        episodes.episode_id,
        episodes.portfolio,
        episodes.rules,
        episodes.payments,
        episodes.outcome,
        episodes.duration_months,
        episodes.accrued_interest,
        case when portfolios.missing_proceeds = 'reported_loss' then episodes.reported_loss end as reported_loss,
        coalesce(episodes.is_revolving, false) as is_revolving,
        portfolios.imputes_interest,
        portfolios.books_drawings
    from {{ ref("int_episodes") }} as episodes
    inner join {{ ref("int_portfolios") }} as portfolios on episodes.portfolio = portfolios.portfolio
),

-- A claim is first seen in a month in which it changes, so the other months need no sorting.
changes as (
    select
        episode_id,
        claims.months_in_default,
        claims.fall,
        -claims.fall - coalesce(claims.interest, 0) as rise_beyond_interest,
        episodes.rules,
        episodes.is_revolving,
        -- A balance that is zero ahead of its loss was charged off, not paid.
        claims.is_empty and not claims.is_open_row and episodes.outcome not in ('repaid', 'cured') as is_charged_off,
        row_number() over (
            partition by episode_id, round(claims.claim, 2) order by claims.months_in_default
        ) > 1 as is_earlier_claim
    from {{ ref("int_panel_claims") }} as claims
    inner join episodes using (episode_id)
    where episodes.payments = 'balances' and coalesce(claims.fall <> 0, true)
),

-- Where late cards mostly grow by just their interest, the lender still charges it, so a payment covered that too.
charging as (
    select episodes.portfolio
    from {{ ref("int_panel_claims") }} as claims
    inner join episodes using (episode_id)
    where episodes.is_revolving and claims.is_open_row and not claims.is_up_to_date and claims.interest > 0
    group by episodes.portfolio
    having
        count(*) >= 100
        and avg(case when abs(claims.fall + claims.interest) < claims.interest / 8 then 1 else 0 end) > 0.33
),

interest as (
    select
        episode_id,
        claims.months_in_default,
        episodes.is_revolving,
        -- What a revolving loan added to its balance was not received.
        claims.interest + case when episodes.is_revolving then least(claims.fall, 0) else 0 end as amount
    from {{ ref("int_panel_claims") }} as claims
    inner join episodes using (episode_id)
    left join charging on episodes.portfolio = charging.portfolio and episodes.is_revolving
    where
        episodes.imputes_interest and (claims.is_up_to_date or (claims.is_open_row and charging.portfolio is not null))
),

-- A ledger without drawings leaves them to be found: the balance rose by more than its interest and payments explain.
unbooked as (
    select
        claims.episode_id,
        claims.months_in_default,
        claims.fall + coalesce(claims.interest, 0) - coalesce(sum(ledger.amount), 0) as amount
    from (
        select
            panel.*,
            lag(panel.months_in_default) over (partition by panel.episode_id order by panel.months_in_default) as since
        from {{ ref("int_panel_claims") }} as panel
        inner join episodes on panel.episode_id = episodes.episode_id
        where
            episodes.is_revolving and episodes.payments = 'ledger' and not episodes.books_drawings and panel.is_open_row
    ) as claims
    left join {{ ref("int_ledger_flows") }} as ledger
        on
            claims.episode_id = ledger.episode_id and ledger.kind = 'recovery' and ledger.treatment = 'counted'
            and claims.since < ledger.months_in_default and claims.months_in_default >= ledger.months_in_default
    where claims.since is not null
    group by claims.episode_id, claims.months_in_default, claims.fall, claims.interest
),

closing_ledgers as (
    select
        episode_id,
        bool_or(ledger.kind = 'recovery') as has_proceeds,
        sum(-ledger.amount) filter (
            where ledger.kind = 'cost' and ledger.months_in_default <= episodes.duration_months
        ) as costs
    from {{ ref("int_ledger_flows") }} as ledger
    inner join episodes using (episode_id)
    where episodes.reported_loss is not null and ledger.is_closing and ledger.treatment = 'counted'
    group by episode_id
),

-- The proceeds that leave just the lender's own loss. What was charged off ahead of the closure is still owed.
implied as (
    select
        episode_id,
        episodes.duration_months,
        max_by(claims.claim, claims.months_in_default) + coalesce(episodes.accrued_interest, 0)
        + coalesce(closing_ledgers.costs, 0) - episodes.reported_loss as amount
    from {{ ref("int_panel_claims") }} as claims
    inner join episodes using (episode_id)
    left join closing_ledgers using (episode_id)
    where
        episodes.reported_loss is not null and episodes.payments = 'balances' and claims.claim > 0
        and episodes.outcome in ('liquidated', 'sold') and not coalesce(closing_ledgers.has_proceeds, false)
    group by
        episode_id, episodes.duration_months, episodes.accrued_interest, closing_ledgers.costs, episodes.reported_loss
)

-- Paragraphs 137 and 138: on a term loan a rise is capitalised arrears, and a fall that undoes it is no payment.
select episode_id, months_in_default, 'recovery' as kind, 'balance_change' as origin, fall as amount
from changes
where fall > 0 and not is_charged_off and (rules = 'study' or is_revolving or not is_earlier_claim)

union all

-- Paragraphs 141 and 142.
select
    episode_id, months_in_default, 'drawing', 'balance_change',
    case when rules = 'study' then fall else -rise_beyond_interest end
from changes
where (rules = 'study' and fall < 0) or (is_revolving and rise_beyond_interest > 0.005)

union all

select episode_id, months_in_default, 'drawing', 'balance_change', amount from unbooked
where amount < -0.01

union all

-- Paragraph 133: interest received is a recovery.
select episode_id, months_in_default, 'recovery', 'imputed_interest', amount from interest
where amount > case when is_revolving then 0.005 else 0 end

union all

-- A loss above all that was owed holds costs that no ledger shows.
select episode_id, duration_months, case when amount < 0 then 'cost' else 'recovery' end, 'reported_loss', amount
from implied
