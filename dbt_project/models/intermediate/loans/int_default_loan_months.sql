-- Each defaulted loan's months from `first_needed_month` to the as-of month, classified, with blanks filled.
with months as (
    select
        loans.loan_number,
        loan_months.month,
        -- A closing row's zero says that the loan is gone, not what was owed.
        case when loan_months.closure is null or loan_months.balance > 0 then loan_months.balance end as stated_balance,
        loan_months.interest_rate as stated_rate,
        loan_months.days_past_due,
        loan_months.closure,
        {{ is_default_month("loan_months", "loans") }} as is_default_month,
        coalesce(loan_months.is_foreclosed, false) as is_foreclosed,
        coalesce(loan_months.is_modified, false) as is_modified,
        coalesce(loan_months.is_deferred, false) as is_deferred,
        loan_months.accrued_interest,
        coalesce(loan_months.month > loans.closure_month, false) as is_after_closure,
        loan_months.source_file is not null as is_source_row,
        loans.has_blanks
    from {{ ref("loan_months") }} as loan_months
    inner join {{ ref("int_defaulted_loans") }} as loans using (portfolio, loan_id)
    where loan_months.month between loans.first_needed_month and loans.as_of_month
),

-- Filling needs a sort, which loans without a blank are spared.
filled as (
    select *, stated_balance as balance, stated_rate as interest_rate from months
    where not has_blanks
    union all
    select
        *,
        {{ last_known("stated_balance", "loan_number", "month") }} as balance,
        {{ last_known("stated_rate", "loan_number", "month") }} as interest_rate
    from months
    where has_blanks
)

select
    loan_number,
    month,
    cast({{ month_number("month") }} as integer) as month_number,
    balance,
    interest_rate,
    days_past_due,
    closure,
    is_default_month,
    not is_default_month and days_past_due is not null and closure is null as is_clean_month,
    is_foreclosed,
    is_modified,
    is_deferred,
    accrued_interest,
    is_after_closure,
    stated_balance is null and closure is null as is_balance_blank,
    is_source_row
from filled
