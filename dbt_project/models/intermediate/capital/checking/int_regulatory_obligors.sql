-- The performing obligors of each portfolio whose every loan has a risk weight.
select
    portfolio,
    min(segment) as segment,
    coalesce(obligor_id, loan_id) as obligor,
    sum(pd * lgd * ead) / nullif(sum(lgd * ead), 0) as pd,
    sum(lgd * ead) / nullif(sum(ead), 0) as lgd,
    sum(ead) as ead,
    max(correlation) as correlation
from {{ ref("int_performing_capital") }}
anti join (from {{ ref("int_performing_capital") }} where risk_weight * ead is null) using (portfolio)
group by portfolio, obligor
