with gone as (
    select portfolio, summaries.loan_id, summaries.last_month as month
    from {{ ref("int_loan_summaries") }} as summaries
    inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
    where
        summaries.closure_month is null
        and {{ months_apart("summaries.last_month", "portfolios.last_panel_month") }}
        between 1 and portfolios.step_months
)

select portfolio, loan_id, months.balance, coalesce(months.days_past_due >= 30, false) as was_late
from {{ ref("int_flagged_months") }} as months
inner join gone using (portfolio, loan_id, month)
where months.balance > 0 and not months.is_default_month
