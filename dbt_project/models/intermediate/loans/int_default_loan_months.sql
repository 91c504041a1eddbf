-- Every known month of the loans that defaulted, classified, with blanks filled from earlier months.
{{ after_input_checks() }}
with months as (
    select
        loan_months.*,
        loans.closure_month,
        {{ is_default_month("loan_months", "portfolios") }} as is_default_month,
        -- A closing row's zero says that the loan is gone, not what was owed.
        case when loan_months.closure is null or loan_months.balance > 0 then loan_months.balance end
            as stated_balance
    from {{ ref("loan_months") }} as loan_months
    inner join {{ ref("int_loan_summaries") }} as loans using (portfolio, loan_id)
    inner join {{ ref("int_portfolios") }} as portfolios using (portfolio)
    where loans.has_defaulted and loan_months.month <= portfolios.as_of_month
)

select
    portfolio,
    loan_id,
    month,
    {{ month_number("month") }} as month_number,
    {{ last_known("stated_balance", "portfolio, loan_id", "month") }} as balance,
    {{ last_known("interest_rate", "portfolio, loan_id", "month") }} as interest_rate,
    days_past_due,
    closure,
    is_default_month,
    not is_default_month and days_past_due is not null and closure is null as is_clean_month,
    coalesce(is_foreclosed, false) as is_foreclosed,
    coalesce(is_modified, false) as is_modified,
    coalesce(is_deferred, false) as is_deferred,
    accrued_interest,
    coalesce(month > closure_month, false) as is_after_closure,
    balance is null and closure is null as is_balance_blank,
    source_file is not null as is_source_row
from months
