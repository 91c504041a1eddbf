-- One row per loan, from every loan-month. Episodes then keep only the loans that defaulted.
with months as (
    select
        *,
        {{ month_slot("month") }} as slot
    from {{ ref("int_flagged_months") }}
),

-- One bit for each month counts the distinct ones, and the gaps between them, without a sort.
-- A signed integer has 63 to give.
blocks as (
    select
        portfolio_number,
        loan_id,
        is_known,
        count(source_file) as source_rows,
        count(*) as all_rows,
        bit_or(cast(1 as bigint) << (slot % 63)) as bits,
        min(month) as first_month,
        max(month) as last_month,
        min_by(balance, month) as first_balance,
        min(case when closure is not null then month end) as closure_month,
        min(case when is_default_month then month end) as first_default_month,
        min(case when is_modified then month end) as first_modified_month,
        bool_or(has_default_days and not is_material) as has_immaterial_arrears,
        count(days_past_due) as rows_with_days,
        count(is_default) as rows_with_flag,
        bool_or(
            balance is null or balance <= 0 or interest_rate is null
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
        {%- for name, value in {
            "known_source_rows": "source_rows",
            "known_rows": "all_rows",
            "repeated_months": "all_rows - bit_count(bits)",
            "rows_with_days": "rows_with_days",
            "rows_with_flag": "rows_with_flag",
            "gaps_of_1": gaps_in_bits("bits", 1),
            "gaps_of_3": gaps_in_bits("bits", 3),
            "gaps_of_6": gaps_in_bits("bits", 6),
            "gaps_of_12": gaps_in_bits("bits", 12),
        }.items() %}
            cast(sum(case when is_known then {{ value }} else 0 end) as bigint) as {{ name }},
        {%- endfor %}
        {%- for name in ("first_month", "closure_month", "first_default_month", "first_modified_month") %}
            min(case when is_known then {{ name }} end) as {{ name }},
        {%- endfor %}
        max(case when is_known then last_month end) as last_month,
        min_by(first_balance, first_month) as first_balance,
        bool_or(is_known and has_immaterial_arrears) as has_immaterial_arrears,
        bool_or(has_blanks) as has_blanks
    from blocks
    group by portfolio_number, loan_id
)

select
    settings.portfolio,
    loans.*
from loans
inner join {{ source("landing", "settings") }} as settings on loans.portfolio_number = settings.portfolio_number
