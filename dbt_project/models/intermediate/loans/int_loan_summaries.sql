-- The one pass over every loan-month. Episodes then read only the loans that defaulted.
with months as (
    select
        loan_months.*,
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
        portfolio,
        loan_id,
        count(source_file) as source_rows,
        count(case when is_known then source_file end) as known_source_rows,
        count(case when is_known then 1 end) as known_rows,
        bit_count(bit_or(case when is_known then cast(1 as bigint) << (slot & 31) else 0 end)) as known_months,
        min(case when is_known then month end) as first_month,
        max(case when is_known then month end) as last_month,
        min(case when is_known and closure is not null then month end) as closure_month,
        min(case when is_known and is_default_month then month end) as first_default_month,
        bool_or(balance is null or interest_rate is null or (closure is not null and balance <= 0)) as has_blanks
    from months
    group by portfolio, loan_id, slot >> 5
)

select
    portfolio,
    loan_id,
    cast(sum(source_rows) as bigint) as source_rows,
    cast(sum(known_source_rows) as bigint) as known_source_rows,
    cast(sum(known_rows) as bigint) as known_rows,
    cast(sum(known_rows - known_months) as bigint) as repeated_months,
    min(first_month) as first_month,
    max(last_month) as last_month,
    min(closure_month) as closure_month,
    min(first_default_month) as first_default_month,
    bool_or(has_blanks) as has_blanks
from blocks
group by portfolio, loan_id
