-- The loans of a panel that ever defaulted. Their months carry a number, which sorts and joins faster than two names.
{{ after_input_checks() }}
select
    cast(row_number() over (order by summaries.portfolio, summaries.loan_id) as integer) as loan_number,
    summaries.portfolio,
    summaries.loan_id,
    summaries.first_month,
    summaries.closure_month,
    summaries.has_blanks,
    portfolios.as_of_month,
    portfolios.default_days_past_due,
    portfolios.cure_months,
    portfolios.redefault_months,
    -- Only blanks and the study's filters need the months before the first default.
    case
        when summaries.has_blanks or portfolios.rules = 'study' then summaries.first_month
        else least(summaries.first_default_month, summaries.closure_month)
    end as first_needed_month
from {{ ref("int_loan_summaries") }} as summaries
inner join {{ ref("int_portfolios") }} as portfolios on summaries.portfolio = portfolios.portfolio
where summaries.first_default_month is not null
