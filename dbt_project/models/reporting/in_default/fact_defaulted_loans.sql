select
    as_of_month as month,
    {{ segment_columns() }},
    {{ loan_columns() }},
    default_month,
    months_in_default,
    grade,
    1 as loans,
    balance,
    -- The first release kept no write-offs, and its ELBE applied to the balance alone.
    balance + coalesce(written_off, 0) as claim,
    elbe * claim as elbe_amount,
    lgd_in_default * claim as lgd_in_default_amount,
    expected_loss as regulatory_expected_loss,
    case when expected_loss is null then 1 else 0 end as loans_without_estimate
from {{ ref("defaulted_exposures") }}
