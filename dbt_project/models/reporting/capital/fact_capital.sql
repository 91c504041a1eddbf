select
    as_of_month as month,
    {{ segment_columns() }},
    {{ loan_columns() }},
    exposure_class,
    rating as grade,
    is_in_default,
    1 as loans,
    ead,
    rwa,
    expected_loss as regulatory_expected_loss,
    backstop,
    case when rwa is null then 1 else 0 end as loans_without_rwa
from {{ ref("capital_requirements") }}
