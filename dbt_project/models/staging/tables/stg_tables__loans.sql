select
    portfolio,
    source_file,
    loan_id,
    entity,
    segment,
    origination_date,
    drivers
from {{ source("landing", "tables_loans") }}
