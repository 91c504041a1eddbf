-- A regular loan has a balance at every snapshot from its first to its last, so what it was a year before follows
-- from its first month and its few late ones, and its rows need no sorting.
with blanks as (
    select distinct portfolio, loan_id from {{ ref("int_history_months") }}
    where balance is null and closure is null
)

select
    portfolio,
    loan_id,
    cast(row_number() over (order by portfolio, loan_id) as integer) as book_number,
    coalesce(loans.segment, '(none)') as segment,
    coalesce(loans.entity, '(none)') as entity,
    case when portfolios.default_level = 'obligor' then loans.obligor_id end as obligor_id,
    {{ month_number("summaries.first_month") }} as first_number,
    coalesce({{ add_months("summaries.closure_month", -1) }}, portfolios.as_of_month) as last_month,
    portfolios.rate_window_months,
    portfolios.has_days,
    portfolios.is_register,
    coalesce(
        blanks.loan_id is null and not (portfolios.is_register and defaulted.loan_id is not null)
        and summaries.known_rows = {{ months_apart("summaries.first_month", "summaries.last_month") }} + 1,
        false
    ) as is_regular
from {{ ref("int_loan_summaries") }} as summaries
full join {{ ref("int_defaulted_loans") }} as defaulted using (portfolio, loan_id)
inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
left join {{ ref("int_loan_segments") }} as loans using (portfolio, loan_id)
left join blanks using (portfolio, loan_id)
