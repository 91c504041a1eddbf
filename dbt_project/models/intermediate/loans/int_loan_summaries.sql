-- One row per loan, from every loan-month. Episodes then keep only the loans that defaulted.
with months as (
    select
        loan_months.*,
        settings.portfolio_number,
        {{ is_known("loan_months.month", "settings.requested_as_of") }} as is_known,
        {{ is_default_month("loan_months", "settings") }} as is_default_month,
        -- No two months start within 28 days, so each has a slot of its own.
        {{ four_week_slot("loan_months.month") }} as slot
    from {{ ref("loan_months") }} as loan_months
    inner join {{ source("landing", "settings") }} as settings on loan_months.portfolio = settings.portfolio
),

-- One bit for each month counts the distinct ones at a fraction of the cost of `count(distinct month)`.
-- A signed integer has 63 to give.
blocks as (
    select
        portfolio_number,
        loan_id,
        is_known,
        count(source_file) as source_rows,
        count(*) as all_rows,
        bit_count(bit_or(cast(1 as bigint) << (slot % 63))) as distinct_months,
        min(month) as first_month,
        max(month) as last_month,
        min(case when closure is not null then month end) as closure_month,
        min(case when is_default_month then month end) as first_default_month,
        bool_or(
            balance is null or interest_rate is null or (closure is not null and balance <= 0)
            or (days_past_due is null and closure is null and not is_default_month)
        ) as has_blanks
    from months
    group by portfolio_number, loan_id, is_known, slot - slot % 63
),

loans as (
    select
        portfolio_number,
        loan_id,
        cast(sum(source_rows) as bigint) as source_rows,
        cast(sum(case when is_known then source_rows else 0 end) as bigint) as known_source_rows,
        cast(sum(case when is_known then all_rows else 0 end) as bigint) as known_rows,
        cast(sum(case when is_known then all_rows - distinct_months else 0 end) as bigint) as repeated_months,
        min(case when is_known then first_month end) as first_month,
        max(case when is_known then last_month end) as last_month,
        min(case when is_known then closure_month end) as closure_month,
        min(case when is_known then first_default_month end) as first_default_month,
        bool_or(has_blanks) as has_blanks
    from blocks
    group by portfolio_number, loan_id
)

select
    settings.portfolio,
    loans.*
from loans
inner join {{ source("landing", "settings") }} as settings on loans.portfolio_number = settings.portfolio_number
