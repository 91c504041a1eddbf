-- The performing obligors of each portfolio whose every loan has a risk weight.
with incomplete as (
    select portfolio from {{ ref("int_performing_capital") }}
    where risk_weight * ead is null
)

select
    portfolio,
    min(loans.segment) as segment,
    coalesce(loans.obligor_id, loans.loan_id) as obligor,
    sum(loans.pd * loans.lgd * loans.ead) / nullif(sum(loans.lgd * loans.ead), 0) as pd,
    sum(loans.lgd * loans.ead) / nullif(sum(loans.ead), 0) as lgd,
    sum(loans.ead) as ead,
    max(loans.correlation) as correlation
from {{ ref("int_performing_capital") }} as loans
anti join incomplete using (portfolio)
group by portfolio, obligor
