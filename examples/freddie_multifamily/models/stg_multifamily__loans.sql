select
    loan_id,
    origination_date,
    maturity_date,
    interest_only_until,
    -- The instalment would repay the loan long after its maturity, which leaves a balloon.
    original_amount * interest_rate / 12 / nullif(1 - power(1 + interest_rate / 12, -amortisation_months), 0)
        as instalment,
    original_amount,
    original_ltv,
    debt_coverage,
    units,
    state
from {{ ref('base_multifamily__quarters') }}
qualify row_number() over (partition by loan_id order by month) = 1
