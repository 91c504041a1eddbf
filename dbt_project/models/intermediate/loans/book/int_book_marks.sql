with outlooks as (
    select loans.book_number, loans.rate_window_months, outlooks.*
    from {{ ref("int_default_outlooks") }} as outlooks
    inner join {{ ref("int_book_loans") }} as loans
        on outlooks.portfolio = loans.portfolio and outlooks.loan_id = loans.loan_id
),

late_before as (
    select loans.book_number, {{ month_number("months.month") }} + loans.rate_window_months as month_number
    from {{ ref("int_history_months") }} as months
    inner join {{ ref("int_book_loans") }} as loans using (portfolio, loan_id)
    where coalesce(months.days_past_due <> 0, true) and not {{ is_on_time("months", "loans") }}
    union
    select book_number, month_number + rate_window_months from outlooks
    where is_default_month
)

select
    book_number,
    cast(month_number as integer) as month_number,
    outlooks.is_default_month,
    outlooks.is_in_default,
    outlooks.is_in_episode,
    outlooks.months_to_default,
    outlooks.will_start_episode,
    outlooks.is_gone,
    late_before.book_number is not null as was_late
from outlooks
full join late_before using (book_number, month_number)
