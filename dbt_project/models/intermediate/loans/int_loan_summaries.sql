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
blocks as (
    select
        portfolio_number,
        loan_id,
        is_known,
        count(source_file) as source_rows,
        count(*) as all_rows,
        bit_count(bit_or(cast(1 as bigint) << (slot & 31))) as distinct_months,
        min(month) as first_month,
        max(month) as last_month,
        min(month) filter (where closure is not null) as closure_month,
        min(month) filter (where is_default_month) as first_default_month,
        bool_or(
            balance is null or interest_rate is null or (closure is not null and balance <= 0)
            or (days_past_due is null and closure is null and not is_default_month)
        ) as has_blanks
    from months
    group by portfolio_number, loan_id, is_known, slot >> 5
),

loans as (
    select
        portfolio_number,
        loan_id,
        cast(sum(source_rows) as bigint) as source_rows,
        cast(sum(case when is_known then source_rows else 0 end) as bigint) as known_source_rows,
        cast(sum(case when is_known then all_rows else 0 end) as bigint) as known_rows,
        cast(sum(case when is_known then all_rows - distinct_months else 0 end) as bigint) as repeated_months,
        min(first_month) filter (where is_known) as first_month,
        max(last_month) filter (where is_known) as last_month,
        min(closure_month) filter (where is_known) as closure_month,
        min(first_default_month) filter (where is_known) as first_default_month,
        bool_or(has_blanks) as has_blanks
    from blocks
    group by portfolio_number, loan_id
)

select
    settings.portfolio,
    loans.*
from loans
inner join {{ source("landing", "settings") }} as settings on loans.portfolio_number = settings.portfolio_number
