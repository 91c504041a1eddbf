select
    portfolio,
    horizon_months,
    percentile,
    segment,
    obligor,
    sum(loss) as expected_shortfall,
    sum(loss) / nullif(sum(sum(loss)) over (partition by portfolio, horizon_months, percentile), 0) as share
from ({{ python_output(ref("simulate_losses"), "shares") }})
group by portfolio, horizon_months, percentile, segment, obligor
order by portfolio asc, horizon_months asc, percentile asc, expected_shortfall desc, segment asc, obligor asc
