select
    portfolio,
    loan_id,
    kind,
    min(source_file) as source_file,
    count(source_file) as source_rows,
    count(source_file) filter (where is_known) as known_source_rows,
    sum(amount) filter (where is_known) as amount,
    min(date) filter (where is_known and kind <> 'ignore') as first_month,
    max(date) filter (where is_known and kind <> 'ignore') as last_month
from {{ ref("int_ledger") }}
group by portfolio, loan_id, kind
