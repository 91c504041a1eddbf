select
    portfolio,
    source_file,
    loan_id,
    date,
    kind,
    amount
from {{ source("landing", "tables_cash_flows") }}
