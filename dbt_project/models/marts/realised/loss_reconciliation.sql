select
    portfolio,
    loan_id,
    closing_month,
    balance,
    accrued_interest,
    costs,
    recoveries,
    round(balance + coalesce(accrued_interest, 0) + costs - recoveries, 2) as computed_loss,
    reported_loss,
    round(computed_loss - reported_loss, 2) + 0 as difference,
    difference = 0 as is_reconciled
from {{ ref("int_closing_losses") }}
order by portfolio, loan_id
