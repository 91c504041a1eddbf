with histories as (
    select
        loan_number,
        max(month_number) as last_number,
        max(closure) as closure,
        bool_or(is_modified) as was_modified,
        bool_or(is_deferred) as was_deferred
    from {{ ref("int_default_loan_months") }}
    where not is_after_closure
    group by loan_number
),

bounded as (
    select
        spells.*,
        histories.last_number,
        histories.closure,
        histories.was_modified,
        histories.was_deferred,
        coalesce(spells.cure_number, histories.last_number) as end_number,
        case when spells.cure_number is not null then 'cured' else coalesce(histories.closure, 'open') end
            as outcome
    from {{ ref("int_panel_spells") }} as spells
    inner join histories using (loan_number)
),

workouts as (
    select
        loan_number,
        bounded.episode_number,
        max(case when months.month_number = bounded.default_number then months.balance end) as ead,
        max(case when months.month_number = bounded.default_number then months.interest_rate end) as contract_rate,
        max(months.accrued_interest) filter (where months.closure is not null) as accrued_interest,
        coalesce(max(months.days_past_due), 0) as max_days_past_due,
        bool_or(months.is_foreclosed and months.month_number = bounded.end_number) as ends_foreclosed
    from bounded
    inner join {{ ref("int_default_loan_months") }} as months using (loan_number)
    where months.month_number between bounded.default_number and bounded.end_number
    group by loan_number, bounded.episode_number
)

select
    loans.portfolio,
    loans.loan_id,
    loan_number,
    episode_number,
    {{ month_from_number("bounded.default_number") }} as default_month,
    {{ month_from_number("bounded.end_number") }} as end_month,
    bounded.outcome,
    workouts.ead,
    workouts.contract_rate,
    workouts.accrued_interest,
    -- A loan that has left the book cannot default again, so its cure is final.
    bounded.outcome = 'cured' and bounded.closure is null
    and bounded.last_number - bounded.end_number < loans.redefault_months as is_provisional_cure,
    bounded.outcome = 'open' and bounded.end_number < {{ month_number("loans.as_of_month") }} as is_stale,
    bounded.outcome = 'liquidated'
    and workouts.max_days_past_due < loans.default_days_past_due as is_loss_before_90_days,
    bounded.outcome = 'open' and workouts.ends_foreclosed as is_unsold_foreclosure,
    coalesce(bounded.closure = 'removed', false) as was_removed,
    bounded.was_modified,
    bounded.was_deferred
from bounded
inner join workouts using (loan_number, episode_number)
inner join {{ ref("int_defaulted_loans") }} as loans using (loan_number)
