select
    loan_id,
    origination_date,
    original_amount,
    original_ltv,
    debt_coverage,
    units,
    state
from {{ ref('base_multifamily__quarters') }}
qualify row_number() over (partition by loan_id order by month) = 1
