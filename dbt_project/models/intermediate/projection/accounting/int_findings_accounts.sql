with months as (
    {{ opening_of("expected_credit_losses") }}
),

losses as (
    select * from {{ ref("expected_credit_losses") }}
),

targets as (
    select portfolio, loan_id, null as segment from losses
    semi join {{ ref("int_overrides") }} using (portfolio, loan_id)
    union
    select portfolio, null, segment from losses
    union
    select portfolio, null, null from losses
),

uses_closures as (
    select portfolio from {{ ref("snapshots") }}
    group by portfolio
    having sum(closures) > sum(unexplained_exits)
),

into_default as (
    select portfolio, other_stage, loans from {{ ref("allowance_movements") }}
    where step = 'transfers_in' and stage = 3 and other_stage < 3
    union all
    select portfolio, kept.other_stage, kept.loans
    from {{ source("landing", "history_movements") }} as kept
    inner join months using (portfolio)
    where
        kept.step = 'transfers_in' and kept.stage = 3 and kept.other_stage < 3
        and {{ months_apart("kept.to_month", "months.to_month") }} between 1 and 11
),

effects as (
    select portfolio, sum(method_effect) as amount from {{ ref("int_loan_movements") }}
    group by portfolio
),

unreported_exits as (
    select * from {{ ref("loan_write_offs") }}
    where exit = 'unreported'
),

used_places as (
    select unnest(places) as place from {{ ref("int_judgements") }}
)

select portfolio, 'method_changed' as check_name, months.method_change as example, abs(effects.amount) as exposure
from months
left join effects using (portfolio)
where months.method_change is not null

union all

select portfolio, 'change_not_isolated', null, null
from months
anti join {{ source("landing", "restated_ecl") }} using (portfolio)
semi join losses using (portfolio)
where months.method_change is not null or months.has_new_scenarios

union all

select portfolio, 'loan_missing', loan_id, missing.balance
from {{ ref("int_missing_loans") }} as missing
anti join losses using (portfolio, loan_id)
anti join {{ ref("loan_write_offs") }} using (portfolio, loan_id)
where missing.was_late or portfolio in (select coded.portfolio from uses_closures as coded)

union all

select portfolio, 'loan_returned', loan_id, moves.gross
from {{ ref("int_loan_movements") }} as moves
inner join {{ ref("int_loans_today") }} as loans using (portfolio, loan_id)
inner join {{ ref("int_portfolios") }} using (portfolio)
where moves.is_new and loans.first_seen_number <= {{ month_number("moves.from_month") }}

union all

select portfolio, 'write_off_unknown', loan_id, moves.old_gross
from {{ ref("int_loan_movements") }} as moves
semi join unreported_exits using (portfolio, loan_id)
where moves.was_in and not moves.is_in

union all

select
    portfolio,
    'general_ledger_differs',
    format('{}: {:+.2f}', concat_ws(', ', portfolio, entity, segment), amount::double),
    abs(amount)
from {{ ref("ledger_reconciliation") }}
where item = 'general_ledger_difference' and amount <> 0

union all

select portfolio, 'no_control_total', null, null
from {{ ref("int_portfolios") }} as portfolios
anti join {{ ref("int_control_totals") }} using (portfolio)
where portfolios.has_control_totals

union all

select
    portfolio,
    'stage_2_coverage',
    format('{} of {}', coalesce(sum(loans) filter (where other_stage = 2), 0), sum(loans)),
    null
from into_default
group by portfolio

union all

select portfolio, 'ecl_above_balance', loan_id, ecl - greatest(balance, model_ecl)
from losses
where override_reason is not null and ecl > greatest(balance, model_ecl) + 0.01

union all

select portfolio, 'ecl_overridden', loan_id, abs(losses.ecl - losses.model_ecl)
from losses
inner join {{ ref("int_judgements") }} as judgements using (portfolio, loan_id)
where len(judgements.places) > 0

union all

select * from ({{ idle_overrides("not is_of_defaults", "targets") }})

union all

-- These name something that exists, and reach no loan all the same.
select overrides.portfolio, 'override_unused', overrides.place || ': no loan is left for it', abs(overrides.add_amount)
from {{ ref("int_overrides") }} as overrides
semi join targets
    on
        overrides.portfolio = targets.portfolio and overrides.loan_id is not distinct from targets.loan_id
        and overrides.segment is not distinct from targets.segment
anti join used_places using (place)
where overrides.is_in_force and coalesce(overrides.multiplier, overrides.add_amount) is not null
