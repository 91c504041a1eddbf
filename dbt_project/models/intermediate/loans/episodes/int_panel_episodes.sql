with bounded as (
    select
        spells.*,
        last_rows.last_number,
        last_rows.was_modified,
        last_rows.was_deferred,
        coalesce(last_rows.closure, inferred.closure) as closure,
        coalesce(spells.cure_number, inferred.end_number, last_rows.last_number) as end_number,
        case
            when spells.cure_number is not null then 'cured'
            else coalesce(last_rows.closure, inferred.closure, 'open')
        end as outcome,
        case when spells.cure_number is null then inferred.basis end as closure_basis,
        case when spells.cure_number is null then last_rows.emptied_number end as emptied_number,
        last_rows.last_owing_number,
        last_rows.last_balance
    from {{ ref("int_panel_spells") }} as spells
    inner join {{ ref("int_last_rows") }} as last_rows using (loan_number)
    left join {{ ref("int_inferred_closures") }} as inferred using (loan_number)
),

workouts as (
    select
        loan_number,
        bounded.episode_number,
        max(case when months.month_number = bounded.default_number then months.balance end) as first_balance,
        max(case when months.month_number = bounded.default_number then months.interest_rate end) as contract_rate,
        max(months.accrued_interest) filter (where months.closure is not null) as accrued_interest,
        max(months.reported_loss) filter (where months.closure is not null) as reported_loss,
        coalesce(max(months.days_past_due), 0) as max_days_past_due,
        bool_or(months.is_foreclosed and months.month_number = bounded.end_number) as ends_foreclosed
    from bounded
    inner join {{ ref("int_default_loan_months") }} as months using (loan_number)
    where months.month_number between bounded.default_number and bounded.end_number
    group by loan_number, bounded.episode_number
)

select
    loan_number,
    episode_number,
    bounded.default_number,
    bounded.end_number,
    bounded.outcome,
    bounded.closure_basis,
    bounded.emptied_number,
    -- What an inferred closure settles, and the last month in which that was owed.
    case when bounded.closure_basis is not null then bounded.last_balance end as closing_balance,
    case when bounded.closure_basis is not null then bounded.last_owing_number end as last_owing_number,
    case
        when bounded.closure_basis is not null and bounded.end_number = bounded.default_number then bounded.last_balance
        else workouts.first_balance
    end as default_balance,
    workouts.contract_rate,
    workouts.accrued_interest,
    workouts.reported_loss,
    unobserved.months_before_data,
    -- A loan that has left the book cannot default again, so its cure is final.
    bounded.outcome = 'cured' and bounded.closure is null
    and bounded.last_number - bounded.end_number < loans.redefault_months as is_provisional_cure,
    bounded.outcome = 'open'
    and {{ month_number("loans.as_of_month") }} - bounded.end_number >= loans.step_months as is_stale,
    bounded.outcome = 'liquidated'
    and workouts.max_days_past_due < loans.default_days_past_due as is_loss_before_90_days,
    bounded.outcome = 'open' and workouts.ends_foreclosed as is_unsold_foreclosure,
    coalesce(bounded.closure = 'removed', false) as was_removed,
    bounded.was_modified,
    bounded.was_deferred
from bounded
inner join workouts using (loan_number, episode_number)
inner join {{ ref("int_defaulted_loans") }} as loans using (loan_number)
left join {{ ref("int_unobserved_starts") }} as unobserved using (loan_number, episode_number)
