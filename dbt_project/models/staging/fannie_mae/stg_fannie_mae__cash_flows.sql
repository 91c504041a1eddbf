-- Principal forgiveness is a running total, repeated on each later row. Its rises are write-offs.
with forgiveness as (
    select
        portfolio,
        source_file,
        loan_id,
        period,
        forgiven - coalesce(max(forgiven) over (
            partition by portfolio, loan_id order by period rows between unbounded preceding and 1 preceding
        ), 0) as amount
    from {{ source("landing", "fannie_performance") }}
    where forgiven > 0
)

{{ agency_cash_flows(ref("stg_fannie_mae__closings")) }}

union all

select portfolio, source_file, loan_id, period as date, 'write_off' as kind, amount
from forgiveness
where amount > 0
