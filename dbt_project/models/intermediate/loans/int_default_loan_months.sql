-- The months of the loans that defaulted, classified, with blanks filled from earlier months.
{{ after_input_checks() }}
-- Default rates look a year ahead to the first default. Only blanks and the study's filters look further back.
with loans as (
    select
        summaries.portfolio,
        summaries.loan_id,
        summaries.closure_month,
        summaries.has_blanks,
        portfolios.as_of_month,
        portfolios.default_days_past_due,
        case
            when summaries.has_blanks or portfolios.rules = 'study' then summaries.first_month
            else {{ add_months("summaries.first_default_month", -12) }}
        end as first_month
    from {{ ref("int_loan_summaries") }} as summaries
    inner join {{ ref("int_portfolios") }} as portfolios on summaries.portfolio = portfolios.portfolio
    where summaries.first_default_month is not null
),

months as (
    select
        portfolio,
        loan_id,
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
    inner join loans using (portfolio, loan_id)
    where loan_months.month between loans.first_month and loans.as_of_month
),

-- Filling needs a sort, which loans without a blank are spared.
filled as (
    select *, stated_balance as balance, stated_rate as interest_rate from months
    where not has_blanks
    union all
    select
        *,
        {{ last_known("stated_balance", "portfolio, loan_id", "month") }} as balance,
        {{ last_known("stated_rate", "portfolio, loan_id", "month") }} as interest_rate
    from months
    where has_blanks
)

select
    portfolio,
    loan_id,
    month,
    {{ month_number("month") }} as month_number,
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
