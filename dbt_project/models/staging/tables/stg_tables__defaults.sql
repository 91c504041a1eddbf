select
    portfolio,
    source_file,
    loan_id,
    default_date,
    ead,
    interest_rate,
    end_date,
    outcome
from {{ source("landing", "tables_defaults") }}
