-- The file has no days past due, so its status is the default flag.
-- A sale is on the loan's last row, which may come long after it. That row moves to the quarter of the sale.
select
    loan_id,
    coalesce(sale_month, month) as month,
    case when status = 500 or sale_month is not null then closing_balance else balance end as balance,
    interest_rate,
    maturity_date,
    status in (200, 300, 450) as is_default,
    status in (300, 450) as is_foreclosed,
    -- No loss is given for a loan that closed without a sale, so it counts as repaid.
    case when sale_month is not null then 'liquidated' when status = 500 then 'repaid' end as closure,
    -- The publisher's definition, which lists each sale in loss_reconciliation.
    closing_balance + expenses - sales_price as reported_loss
from {{ ref('base_multifamily__quarters') }} as quarters
qualify sale_month is not null or coalesce(quarters.month < max(sale_month) over (partition by loan_id), true)
