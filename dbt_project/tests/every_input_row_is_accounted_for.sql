{{ config(meta={"remedy": "Compare input_files with row_accounting for this table."}) }}

-- Row counts from the files, against the treatments that the loan layer gave them.
with landed as (
    select
        portfolio,
        case when input like '%performance' then 'loan_months' else replace(input, 'tables_', '') end as input_table,
        sum(row_count) as row_count
    from {{ ref("input_files") }}
    where portfolio is not null
    group by all
),

accounted as (
    select
        portfolio,
        input_table,
        sum(row_count) as row_count
    from {{ ref("row_accounting") }}
    group by all
)

select portfolio, input_table, landed.row_count as rows_read, accounted.row_count as rows_accounted_for
from landed
left join accounted using (portfolio, input_table)
where
    input_table in ('loan_months', 'defaults', 'cash_flows')
    and landed.row_count <> coalesce(accounted.row_count, 0)
