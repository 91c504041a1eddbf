select
    portfolio,
    source_file,
    loan_id,
    month,
    balance,
    days_past_due,
    interest_rate,
    closure,
    is_default,
    is_foreclosed,
    is_modified,
    is_deferred,
    accrued_interest,
    reported_loss
from {{ source("landing", "tables_loan_months") }}
