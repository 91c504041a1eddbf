-- Expenses have no date, so they fall with the sale, or on the last row of a property that is unsold.
select loan_id, sale_month as date, 'recovery' as kind, sales_price as amount
from {{ ref('base_multifamily__quarters') }}
where sale_month is not null

union all

select loan_id, coalesce(sale_month, month) as date, 'cost' as kind, expenses as amount
from {{ ref('base_multifamily__quarters') }}
where expenses <> 0
