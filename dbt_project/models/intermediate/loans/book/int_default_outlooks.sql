-- A default here ends at its cure, even if a later one joins it in one episode.
with panel_runs as (
    select
        loan_number,
        runs.first_number,
        runs.last_number,
        coalesce(
            runs.cure_number - 1,
            (lead(runs.first_number) over (partition by loan_number order by runs.first_number)) - 1,
            {{ month_number("loans.as_of_month") }}
        ) as in_default_until
    from {{ ref("int_default_runs") }} as runs
    inner join {{ ref("int_defaulted_loans") }} as loans using (loan_number)
    where loans.default_basis <> 'register'
),

register_runs as (
    select
        loans.loan_number,
        {{ month_number("register.default_month") }} as first_number,
        {{ month_number("register.end_month") }} - case when register.outcome = 'open' then 0 else 1 end as last_number
    from {{ ref("int_register") }} as register
    inner join {{ ref("int_defaulted_loans") }} as loans using (portfolio, loan_id)
    inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
    where portfolios.has_panel
),

spans as (
    select loan_number, 'run' as kind, first_number, last_number, in_default_until as until_number from panel_runs

    union all

    select loan_number, 'run', first_number, last_number, last_number as until_number from register_runs

    union all

    -- Rows that linger after the last episode has closed are no longer on the book.
    select
        episodes.loan_number, 'episode', episodes.default_number,
        coalesce(episodes.emptied_number, episodes.end_number) - case when episodes.outcome = 'open' then 0 else 1 end,
        case
            when episodes.outcome = 'open' then episodes.end_number
            when episodes.outcome = 'cured' or episodes.next_flows_number is not null then episodes.end_number - 1
            else greatest(episodes.end_number, {{ month_number("loans.last_month") }})
        end
    from {{ ref("int_episodes") }} as episodes
    inner join {{ ref("int_defaulted_loans") }} as loans on episodes.loan_number = loans.loan_number
    inner join {{ ref("int_portfolios") }} as portfolios on episodes.portfolio = portfolios.portfolio
    where portfolios.has_panel
),

months as (
    select
        *,
        {{ each_number("first_number - 12", "until_number") }} as month_number
    from spans
)

select
    loans.portfolio,
    loans.loan_id,
    loans.obligor_id,
    months.month_number,
    bool_or(months.kind = 'run' and months.month_number between months.first_number and months.last_number)
        as is_default_month,
    bool_or(months.kind = 'run' and months.month_number >= months.first_number) as is_in_default,
    min(
        case
            when months.kind = 'run' and months.month_number < months.first_number
                then months.first_number - months.month_number
        end
    ) as months_to_default,
    bool_or(months.kind = 'episode' and months.month_number >= months.first_number) as is_in_episode,
    bool_or(months.kind = 'episode' and months.month_number < months.first_number) as will_start_episode,
    bool_or(months.kind = 'episode' and months.month_number > months.last_number) as is_gone
from months
inner join {{ ref("int_defaulted_loans") }} as loans on months.loan_number = loans.loan_number
group by loans.portfolio, loans.loan_id, loans.obligor_id, months.month_number
