select
    portfolio,
    coalesce(segment, '(all)') as segment,
    stage,
    as_of_month,
    count(*) as loans,
    {{ complete_sum("balance") }} as balance,
    {{ complete_sum("ecl") }} as ecl,
    {{ complete_sum("base_ecl") }} as base_ecl
from {{ ref("expected_credit_losses") }}
group by portfolio, stage, as_of_month, rollup(segment)
order by all
