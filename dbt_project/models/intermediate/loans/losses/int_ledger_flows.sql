-- Each known flow of a loan that defaulted, with its episode and whether it counts towards the loss.
with flows as (
    select
        episodes.*,
        flows.kind,
        flows.amount,
        flows.source_file,
        cast({{ month_number("flows.date") }} as integer) as month_number,
        case when flows.kind = 'write_off' then episodes.write_offs_from_number else episodes.flows_from_number end
            as first_number,
        case when flows.kind = 'write_off' then episodes.next_write_offs_number else episodes.next_flows_number end
            as next_number
    from {{ ref("int_ledger") }} as flows
    inner join {{ ref("int_episodes") }} as episodes using (portfolio, loan_id)
    where flows.is_known and flows.kind <> 'ignore'
)

select
    episode_id,
    portfolio,
    loan_id,
    greatest(month_number - default_number, 0) as months_in_default,
    kind,
    case when kind = 'recovery' then amount else -amount end as amount,
    month_number >= closing_from_number as is_closing,
    source_file is not null as is_source_row,
    case
        when kind = 'hand_over' then 'hand_over'
        when month_number < first_number then 'before_default'
        when outcome = 'cured' and month_number > end_number then 'after_cure'
        when kind = 'write_off' then 'written_off'
        -- Paragraph 144: a cost is the lender's, so no balance holds it.
        when
            month_number <= default_number and kind <> 'cost' and not is_register
            and (duration_months > 0 or outcome = 'open')
            then 'in_default_balance'
        -- Here `repaid` pays the closing balance, and this is the same money.
        when pays_closing_balance and kind = 'recovery' and month_number between closing_from_number and end_number
            then 'in_closing_balance'
        -- Paragraph 157: flows after a closure count too, at their own month.
        else 'counted'
    end as treatment
from flows
where (month_number >= first_number or episode_number = 1) and coalesce(month_number < next_number, true)
