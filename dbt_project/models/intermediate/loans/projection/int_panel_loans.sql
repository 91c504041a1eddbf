with closures as (
    select portfolio, loan_id, month as closure_month, min(closure) as closure
    from {{ ref("int_history_months") }}
    where closure is not null
    group by portfolio, loan_id, month
),

defaulted as (
    select portfolio, loan_id, true as has_defaulted from {{ ref("int_defaulted_loans") }}
)

select
    portfolio,
    loan_id,
    coalesce(loans.segment, '(none)') as segment,
    summaries.first_month,
    summaries.last_month,
    closure_month,
    closures.closure,
    summaries.first_balance,
    summaries.has_blanks,
    coalesce(defaulted.has_defaulted, false) as has_defaulted,
    {{ month_number("loans.maturity_date") }} as maturity_number,
    loans.interest_rate,
    coalesce(loans.is_revolving, portfolios.revolving, limited.is_revolving, false) as is_revolving,
    limited.is_revolving is not null as is_revolving_inferred
from {{ ref("int_loan_summaries") }} as summaries
inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
left join {{ ref("int_loan_segments") }} as loans using (portfolio, loan_id)
left join {{ ref("int_limited_loans") }} as limited using (portfolio, loan_id)
left join defaulted using (portfolio, loan_id)
left join closures using (portfolio, loan_id, closure_month)
where summaries.known_rows > 0
