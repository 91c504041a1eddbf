-- A single file has no loan table, and a loan's rows may span files: its earliest row speaks for it.
with ranked as (
    select
        *,
        rank() over (partition by portfolio, loan_id order by period nulls first) as place
    from {{ source("landing", "fannie_loans") }}
),

loans as (
    select
        portfolio,
        source_file,
        loan_id,
        origination as origination_date,
        {{ add_months("origination", "term + 1") }} as maturity_date,
        {{ text_map({
            "credit_score": "credit_score",
            "ltv": "ltv",
            "cltv": "cltv",
            "dti": "dti",
            "insurance_percent": "coalesce(insurance_percent, 0)",
            "units": "units",
            "borrowers": "borrowers",
            "original_amount": "original_amount",
            "original_rate": "original_rate / 100",
            "term": "term",
            "first_time_buyer": "nullif(first_time_buyer, 'U')",
            "occupancy": "nullif(occupancy, 'U')",
            "channel": "channel",
            "purpose": "purpose",
            "property_type": "property_type",
            "property_state": "property_state",
        }) }} as drivers
    from ranked
    where place = 1
)

select {{ named_input_columns("loans", "portfolio source_file loan_id origination_date maturity_date drivers") }}
from loans
