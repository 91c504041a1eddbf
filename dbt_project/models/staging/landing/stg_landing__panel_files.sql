select
    portfolio,
    source_file,
    row_count,
    -- An agency publishes an origination row for every loan, so one without it means that a file is missing.
    input <> 'tables_loan_months' as expects_loan_rows
from {{ source("landing", "files") }}
where input in ('tables_loan_months', 'freddie_performance', 'fannie_performance')
