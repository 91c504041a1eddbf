with episodes as (
    select * from {{ ref("int_episode_losses") }}
),

exits as (
    select
        episodes.portfolio,
        episodes.loan_id,
        episodes.episode_id,
        episodes.end_number,
        episodes.step_months,
        episodes.outcome in ('liquidated', 'sold') as is_loss,
        coalesce(episodes.exclusion_reason = 'unreported_proceeds', false) as is_unreported,
        {{ at_least("months.balance", 0) }} as last_gross
    from episodes
    left join {{ ref("int_episode_months") }} as months
        on
            episodes.episode_id = months.episode_id
            and months.months_in_default = greatest(episodes.duration_months - 1, 0)
    where episodes.outcome not in ('open', 'cured')
    qualify row_number() over (
        partition by episodes.portfolio, episodes.loan_id order by episodes.episode_number desc
    ) = 1
),

-- The entries since the last snapshot belong to the month in which the loan left.
entries as (
    select
        portfolio,
        loan_id,
        if(
            exits.end_number - ledger.month_number between 0 and exits.step_months - 1,
            exits.end_number, ledger.month_number
        ) as month_number,
        ledger.written_off,
        ledger.received
    from {{ ref("int_ledger_months") }} as ledger
    left join exits using (portfolio, loan_id)
    union all
    select portfolio, loan_id, end_number, null, null from exits
    where is_loss
),

balances as (
    select
        episodes.portfolio,
        episodes.loan_id,
        episodes.default_number + months.months_in_default + 1 as month_number,
        months.balance
    from {{ ref("int_episode_months") }} as months
    inner join episodes on months.episode_id = episodes.episode_id
    where months.months_in_default < episodes.duration_months
),

months as (
    select
        portfolio,
        loan_id,
        month_number,
        sum(entries.written_off) as booked,
        coalesce(sum(entries.received), 0) as cash,
        coalesce(month_number > exits.end_number, false) as has_left,
        coalesce(exits.is_loss and month_number = exits.end_number, false) as is_exit,
        is_exit and booked is null and exits.is_unreported as is_unknown,
        if(is_exit and booked is null and not exits.is_unreported, greatest(exits.last_gross - cash, 0), 0) as inferred,
        case
            when has_left then cash
            else greatest(cash - if(month_number = exits.end_number, exits.last_gross, balances.balance), 0)
        end as beyond_gross
    from entries
    left join exits using (portfolio, loan_id)
    left join balances using (portfolio, loan_id, month_number)
    group by
        portfolio, loan_id, month_number, exits.end_number, exits.is_loss, exits.is_unreported, exits.last_gross,
        balances.balance
),

-- An entry after the exit counts only beyond what was inferred there.
written as (
    select
        *,
        sum(if(has_left, 0, coalesce(booked, 0))) over so_far + if(
            sum(inferred) over so_far > 0,
            greatest(sum(inferred) over so_far, sum(if(has_left, coalesce(booked, 0), 0)) over so_far),
            sum(if(has_left, coalesce(booked, 0), 0)) over so_far
        ) as written_to_date
    from months
    window so_far as (partition by portfolio, loan_id order by month_number)
),

to_date as (
    select
        *,
        {{ cents("written_to_date") }} as written_off,
        {{ cents("greatest(least(sum(if(written_to_date > 0, beyond_gross, 0)) over so_far, written_to_date), 0)") }}
            as recovered
    from written
    window so_far as (partition by portfolio, loan_id order by month_number)
),

changes as (
    select
        to_date.portfolio,
        to_date.loan_id,
        {{ month_from_number("to_date.month_number") }} as month,
        {{ cents("to_date.written_off - lag(to_date.written_off, 1, 0) over so_far") }} as written_off,
        {{ cents("to_date.recovered - lag(to_date.recovered, 1, 0) over so_far") }} as recovered,
        case when to_date.is_unknown then 'unreported' when to_date.is_exit then 'written_off' end as exit,
        to_date.inferred > 0 as is_inferred
    from to_date
    window so_far as (partition by to_date.portfolio, to_date.loan_id order by to_date.month_number)
)

select
    changes.*,
    loans.segment,
    loans.entity,
    loans.first_month,
    loans.origination_date
from changes
inner join {{ ref("int_ledger_loans") }} as loans
    on changes.portfolio = loans.portfolio and changes.loan_id = loans.loan_id
where changes.written_off <> 0 or changes.recovered <> 0 or changes.exit is not null
order by changes.portfolio, changes.loan_id, changes.month
