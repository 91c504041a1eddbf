-- Paragraph 179: the claim on each row of an episode, which is its balance plus what write-offs have taken out of it.
with panel_rows as (
    select
        episodes.episode_id,
        episodes.duration_months,
        episodes.is_register,
        months.month_number - episodes.default_number as months_in_default,
        months.days_past_due,
        months.interest_rate,
        case
            when months.month_number = episodes.end_number and episodes.closure_basis is not null
                then episodes.closing_balance
            else months.balance
        end as balance,
        coalesce(months.days_past_due = 0, false) and not months.is_foreclosed and months.closure is null
        and coalesce(months.month_number < episodes.emptied_number, true) as is_up_to_date,
        months.closure is null and months.is_balance_stated
        and coalesce(months.month_number < episodes.emptied_number, true) as is_open_row,
        case when episodes.is_register then episodes.ead end as opening_claim
    from {{ ref("int_default_loan_months") }} as months
    inner join {{ ref("int_episodes") }} as episodes on months.loan_number = episodes.loan_number
    where months.month_number between episodes.default_number and episodes.end_number and not months.is_after_closure
),

claims as (
    select
        panel_rows.*,
        panel_rows.balance + coalesce(write_offs.left_the_balance, 0) as claim
    from panel_rows
    left join {{ ref("int_episode_write_offs") }} as write_offs using (episode_id, months_in_default)
)

select
    episode_id,
    months_in_default,
    is_register,
    days_past_due,
    claim,
    balance <= 0 as is_empty,
    is_up_to_date,
    is_open_row,
    coalesce(lag(claim) over episode, opening_claim) - claim as fall,
    -- The interest since the row before, on that row's balance and rate.
    (lag(greatest(balance, 0) * interest_rate) over episode)
    * (months_in_default - lag(months_in_default) over episode) / 12 as interest,
    coalesce((lead(months_in_default) over episode) - 1, duration_months) as held_until
from claims
window episode as (partition by episode_id order by months_in_default)
