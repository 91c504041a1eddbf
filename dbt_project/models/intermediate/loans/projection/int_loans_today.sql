{{ config(meta={"role": "today"}) }}

select
    book.*,
    seen.repayment as seen_repayment,
    seen.months_to_repay as seen_months_to_repay,
    {{ month_number("loans.first_month") }} as first_seen_number,
    loans.is_revolving_inferred,
    coalesce(book.listed_rating, conduct.first_seen_rating) as first_rating,
    conduct.first_utilisation,
    conduct.first_monthly_drivers,
    conduct.late_month,
    conduct.watchlist_month,
    conduct.deferred_month,
    conduct.restructured_month,
    conduct.is_modified
from {{ ref("int_projection_book") }} as book
inner join {{ ref("int_panel_loans") }} as loans on book.portfolio = loans.portfolio and book.loan_id = loans.loan_id
left join {{ ref("int_seen_schedules") }} as seen
    on book.portfolio = seen.portfolio and book.loan_id = seen.loan_id and book.origin_number = seen.origin_number
left join {{ ref("int_loan_conduct") }} as conduct
    on book.portfolio = conduct.portfolio and book.loan_id = conduct.loan_id
where book.is_today
