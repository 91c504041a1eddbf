select
    as_of_month as month,
    {{ segment_columns() }},
    {{ loan_columns() }},
    stage,
    stage_reason,
    1 as loans,
    balance,
    ecl,
    -- Where an override stands for an unknown, it is the model, as in allowance_movements.
    ecl - coalesce(model_ecl, ecl) as overlay,
    case when stage < 3 then pd_12m else 0 end as expected_defaults,
    case when ecl is null then 1 else 0 end as loans_without_ecl
from {{ ref("expected_credit_losses") }}
