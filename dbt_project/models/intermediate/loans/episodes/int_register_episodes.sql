with with_previous as (
    select
        register.*,
        loans.loan_number,
        loans.as_of_month,
        loans.redefault_months,
        loans.listed_rate,
        -- Only a loan that was replaced can still be open when its history defaults again.
        lag(case when register.outcome in ('cured', 'open') then register.end_month end) over (
            partition by loans.loan_number order by register.position
        ) as previous_cure,
        bool_or(register.outcome = 'removed') over (partition by loans.loan_number) as was_removed
    from {{ ref("int_register") }} as register
    inner join {{ ref("int_defaulted_loans") }} as loans using (portfolio, loan_id)
),

-- Paragraph 101: a default soon after a cure continues the same episode.
numbered as (
    select
        *,
        sum(case when {{ months_apart("previous_cure", "default_month") }} < redefault_months then 0 else 1 end) over (
            partition by loan_number order by position
        ) as episode_number
    from with_previous
),

ranked as (
    select
        *,
        first_value(default_month) over episode as first_default_month,
        first_value(ead) over episode as first_ead,
        first_value(interest_rate) over episode as first_rate,
        lead(position) over episode as next_position
    from numbered
    window episode as (partition by loan_number, episode_number order by position)
),

-- A register without rates takes the panel's.
panel_rates as (
    select
        loan_number,
        ranked.episode_number,
        min_by(months.interest_rate, months.month_number) as interest_rate
    from ranked
    inner join {{ ref("int_default_loan_months") }} as months using (loan_number)
    where
        ranked.first_rate is null
        and months.month_number - {{ month_number("ranked.first_default_month") }} between 0 and 11
    group by loan_number, ranked.episode_number
)

select
    loan_number,
    cast(episode_number as integer) as episode_number,
    cast({{ month_number("ranked.first_default_month") }} as integer) as default_number,
    cast({{ month_number("ranked.end_month") }} as integer) as end_number,
    ranked.outcome,
    cast(null as string) as closure_basis,
    cast(null as integer) as emptied_number,
    ranked.closing_balance,
    cast(null as integer) as last_owing_number,
    ranked.first_ead as default_balance,
    coalesce(ranked.first_rate, panel_rates.interest_rate, ranked.listed_rate) as contract_rate,
    cast(null as double) as accrued_interest,
    cast(null as double) as reported_loss,
    cast(null as integer) as months_before_data,
    ranked.outcome = 'cured'
    and {{ months_apart("ranked.end_month", "ranked.as_of_month") }} < ranked.redefault_months as is_provisional_cure,
    false as is_stale,
    false as is_loss_before_90_days,
    false as is_unsold_foreclosure,
    ranked.was_removed,
    false as was_modified,
    false as was_deferred
from ranked
left join panel_rates using (loan_number, episode_number)
where ranked.next_position is null
