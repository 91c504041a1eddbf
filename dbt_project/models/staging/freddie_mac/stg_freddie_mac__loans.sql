with loans as (
    select
        portfolio,
        source_file,
        loan_id,
        -- Freddie Mac gives no origination date, and counts age from the month before the first payment.
        {{ add_months("first_payment", -1) }} as origination_date,
        {{ add_months("first_payment", "term - 1") }} as maturity_date,
        {{ text_map({
            "credit_score": "nullif(credit_score, 9999)",
            "ltv": "nullif(ltv, 999)",
            "cltv": "nullif(cltv, 999)",
            "dti": "nullif(dti, 999)",
            "insurance_percent": "nullif(insurance_percent, 999)",
            "units": "nullif(units, 99)",
            "borrowers": "nullif(borrowers, 99)",
            "original_amount": "original_amount",
            "original_rate": "original_rate / 100",
            "term": "term",
            "first_time_buyer": "nullif(first_time_buyer, '9')",
            "occupancy": "nullif(occupancy, '9')",
            "channel": "nullif(channel, '9')",
            "purpose": "nullif(purpose, '9')",
            "property_type": "nullif(property_type, '99')",
            "property_state": "property_state",
            "super_conforming": "coalesce(super_conforming, 'N')",
            "relief_refinance": "coalesce(relief_refinance, 'N')",
            "interest_only": "interest_only",
        }) }} as drivers
    from {{ source("landing", "freddie_origination") }}
)

select {{ named_input_columns("loans", "portfolio source_file loan_id origination_date maturity_date drivers") }}
from loans
