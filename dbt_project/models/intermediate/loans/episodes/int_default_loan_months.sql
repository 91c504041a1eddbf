-- Each defaulted loan's months from `first_needed_month` to the as-of month, classified, with blanks filled.
with months as (
    select
        loans.loan_number,
        months.month,
        -- A closing row's zero says that the loan is gone, not what was owed.
        case when months.closure is null or months.balance > 0 then months.balance end as stated_balance,
        months.interest_rate as stated_rate,
        months.days_past_due,
        months.closure,
        months.is_default as is_flagged,
        months.is_default_month,
        case
            when loans.default_basis = 'flag' then months.is_default is not null else months.days_past_due is not null
        end
            as has_status,
        coalesce(months.is_foreclosed, false) as is_foreclosed,
        coalesce(months.is_modified, false) as is_modified,
        coalesce(months.is_deferred, false) as is_deferred,
        months.accrued_interest,
        months.reported_loss,
        coalesce(months.month > loans.closure_month, false) as is_after_closure,
        months.source_file is not null as is_source_row,
        loans.listed_rate,
        loans.has_blanks
    from {{ ref("int_flagged_months") }} as months
    inner join {{ ref("int_defaulted_loans") }} as loans using (portfolio, loan_id)
    where months.month between loans.first_needed_month and loans.as_of_month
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
    cast({{ month_number("month") }} as integer) as month_number,
    balance,
    coalesce(interest_rate, listed_rate) as interest_rate,
    days_past_due,
    closure,
    is_flagged,
    is_default_month,
    not is_default_month and has_status and closure is null as is_clean_month,
    is_foreclosed,
    is_modified,
    is_deferred,
    accrued_interest,
    reported_loss,
    is_after_closure,
    stated_balance is not null as is_balance_stated,
    is_source_row
from filled
