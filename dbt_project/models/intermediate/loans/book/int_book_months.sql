{{ config(materialized="fresh_view") }}

-- A closing row is no longer on the book.
{%- set of_loan = (
    "loans.portfolio, loans.book_number, loans.segment, loans.entity, loans.obligor_id, loans.rate_window_months"
) %}
{%- for name, condition in (("regular", "loans.is_regular"), ("irregular", "not loans.is_regular")) %}
    {{ "with" if loop.first }} {{ name }} as (
        select
            {{ of_loan }},
            cast({{ month_number("months.month") }} as integer) as month_number,
            months.balance,
            {{ is_on_time("months", "loans") }} as is_on_time,
            loans.first_number
        from {{ ref("int_history_months") }} as months
        inner join {{ ref("int_book_loans") }} as loans
            on months.portfolio = loans.portfolio and months.loan_id = loans.loan_id
        where {{ condition }} and months.month <= loans.last_month
    ),
{%- endfor %}

-- Many panels drop a loan at default. Its workout is still on the book, so the register supplies those snapshots.
workouts as (
    select
        {{ of_loan }},
        episodes.default_number + months.months_in_default as month_number,
        months.balance,
        false as is_on_time,
        loans.first_number
    from {{ ref("int_episode_months") }} as months
    inner join {{ ref("int_episodes") }} as episodes on months.episode_id = episodes.episode_id
    inner join {{ ref("int_defaulted_loans") }} as defaulted on episodes.loan_number = defaulted.loan_number
    inner join {{ ref("int_book_loans") }} as loans
        on episodes.portfolio = loans.portfolio and episodes.loan_id = loans.loan_id
    inner join {{ ref("int_portfolios") }} as portfolios on episodes.portfolio = portfolios.portfolio
    where
        portfolios.is_register
        and episodes.default_number + months.months_in_default
        between {{ month_number("portfolios.first_panel_month") }} and {{ month_number("portfolios.last_panel_month") }}
        and (episodes.default_number + months.months_in_default) % portfolios.step_months = portfolios.snapshot_phase
        and episodes.default_number + months.months_in_default
        > coalesce({{ month_number("defaulted.closure_month") }} - 1, {{ month_number("defaulted.last_month") }}, 0)
),

months as (
    select
        {{ of_loan }}, loans.month_number, loans.balance, loans.is_on_time,
        case when loans.month_number - loans.rate_window_months >= loans.first_number then true end as was_on_time
    from regular as loans

    union all

    select
        {{ of_loan }}, loans.month_number, {{ last_known("loans.balance", "loans.book_number", "loans.month_number") }},
        loans.is_on_time,
        -- A frame must be a constant, so there is one for each window length. They share one sort.
        case loans.rate_window_months
            {%- for length in (3, 6, 12) %}
                when {{ length }}
                    then first_value(loans.is_on_time) over (
                        partition by loans.book_number order by loans.month_number
                        range between {{ length }} preceding and {{ length }} preceding
                    )
            {%- endfor %}
        end
    from (
        select * from irregular
        union all
        select * from workouts
    ) as loans
),

marked as (
    select
        months.*,
        coalesce(marks.is_default_month, false) as is_default_month,
        months.is_on_time and not coalesce(marks.is_default_month, false) as is_current,
        coalesce(marks.is_in_default, false) as is_in_default,
        coalesce(marks.is_in_episode, false) as is_in_episode,
        marks.months_to_default,
        marks.will_start_episode,
        coalesce(marks.was_late, false) as was_late
    from months
    left join {{ ref("int_book_marks") }} as marks
        on months.book_number = marks.book_number and months.month_number = marks.month_number
    where not coalesce(marks.is_gone, false)
)

select
    portfolio,
    segment,
    entity,
    obligor_id,
    month_number,
    balance,
    is_default_month,
    case when was_on_time is not null then was_on_time and not was_late end as was_current,
    is_current,
    is_current and months_to_default <= rate_window_months as will_default,
    not is_in_episode as is_performing,
    not is_in_episode and will_start_episode as will_start_episode,
    is_in_default,
    months_to_default is not null as defaults_within_a_year
from marked
