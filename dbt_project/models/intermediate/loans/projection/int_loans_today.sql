{{ config(materialized="fresh_view", meta={"role": "today"}) }}

-- The performing loans at the last snapshot.
select
    book.*,
    case when summaries.first_modified_month > summaries.first_month then summaries.first_modified_month end
        as restructured_month
from {{ ref("int_projection_book") }} as book
inner join {{ ref("int_loan_summaries") }} as summaries
    on book.portfolio = summaries.portfolio and book.loan_id = summaries.loan_id
where book.is_today
