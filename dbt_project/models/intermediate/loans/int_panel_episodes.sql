with months as (
    select * from {{ ref("int_default_loan_months") }}
    where not is_after_closure
),

loans as (
    select
        portfolio,
        loan_id,
        max(month_number) as last_number,
        max(closure) as closure,
        bool_or(is_modified) as was_modified,
        bool_or(is_deferred) as was_deferred
    from months
    group by portfolio, loan_id
),

bounded as (
    select
        spells.*,
        loans.last_number,
        loans.closure,
        loans.was_modified,
        loans.was_deferred,
        coalesce(spells.cure_number, loans.last_number) as end_number,
        case when spells.cure_number is not null then 'cured' else coalesce(loans.closure, 'open') end as outcome
    from {{ ref("int_panel_spells") }} as spells
    inner join loans using (portfolio, loan_id)
),

workouts as (
    select
        portfolio,
        loan_id,
        bounded.episode_number,
        max(case when months.month_number = bounded.default_number then months.balance end) as ead,
        max(case when months.month_number = bounded.default_number then months.interest_rate end) as contract_rate,
        max(months.accrued_interest) filter (where months.closure is not null) as accrued_interest,
        coalesce(max(months.days_past_due), 0) as max_days_past_due,
        bool_or(months.is_foreclosed and months.month_number = bounded.end_number) as ends_foreclosed
    from bounded
    inner join months using (portfolio, loan_id)
    where months.month_number between bounded.default_number and bounded.end_number
    group by portfolio, loan_id, bounded.episode_number
)

select
    portfolio,
    loan_id,
    episode_number,
    {{ month_from_number("bounded.default_number") }} as default_month,
    {{ month_from_number("bounded.end_number") }} as end_month,
    bounded.outcome,
    workouts.ead,
    workouts.contract_rate,
    workouts.accrued_interest,
    -- A loan that has left the book cannot default again, so its cure is final.
    bounded.outcome = 'cured' and bounded.closure is null
    and bounded.last_number - bounded.end_number < portfolios.redefault_months as is_provisional_cure,
    bounded.outcome = 'open' and bounded.end_number < {{ month_number("portfolios.as_of_month") }} as is_stale,
    bounded.outcome = 'liquidated'
    and workouts.max_days_past_due < portfolios.default_days_past_due as is_loss_before_90_days,
    bounded.outcome = 'open' and workouts.ends_foreclosed as is_unsold_foreclosure,
    coalesce(bounded.closure = 'removed', false) as was_removed,
    bounded.was_modified,
    bounded.was_deferred
from bounded
inner join workouts using (portfolio, loan_id, episode_number)
inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
